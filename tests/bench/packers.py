"""The commands that pack and extract a whole folder, and the slow archives that sections share."""

from dataclasses import dataclass

from measure import CLEAN, Bench, Job


@dataclass(frozen=True)
class Packer:
    """A program with its format and settings. Its commands have {archive} and {folder} in them."""

    name: str
    suffix: str
    create_command: str
    extract_command: str
    is_slow: bool = False
    keeps_links: bool = True

    def archive(self, folder: str) -> str:
        return f"packed-{folder}{self.suffix}"

    def create(self, folder: str) -> Job:
        archive = self.archive(folder)
        return Job(self.create_command.format(archive=archive, folder=folder), f"rm -f {archive}")

    def extract(self, folder: str) -> Job:
        command = self.extract_command.format(archive=self.archive(folder))
        check = f"diff -r --no-dereference {folder} out/{folder}"
        if not self.keeps_links:
            # zpaq drops symbolic links, and 7-Zip rewrites absolute ones. They are put back first,
            # so that any other difference still counts.
            copy = "cp -P --parents --remove-destination -t out"
            check = f"find {folder} -type l -exec {copy} {{}} +; {check}"
        return Job(command, CLEAN, check)


def pleat(suffix: str, level: str = "", is_slow: bool = False) -> Packer:
    return Packer(
        f"pleat {suffix} {level}".strip(),
        f"-pleat{level}{suffix}",
        f"pleat c {{archive}} {{folder}} {level}",
        "pleat x {archive} -C out",
        is_slow,
    )


def zpaq(level: str, is_slow: bool = False) -> Packer:
    return Packer(
        f"zpaq {level}",
        f"{level}.zpaq",
        f"zpaq a {{archive}} {{folder}} {level}",
        "zpaq x {archive} -to out",
        is_slow,
        keeps_links=False,
    )


ZIP = Packer("zip", ".zip", "zip -6 -qry {archive} {folder}", "unzip -q {archive} -d out")
SEVEN_ZIP = Packer(
    "7zz",
    ".7z",
    "7zz a -snl {archive} {folder}",
    "7zz x -snld -oout {archive}",
    is_slow=True,
    keeps_links=False,
)
ZPAQ_M3 = zpaq("-m3", is_slow=True)
PLEAT_7Z = pleat(".7z", is_slow=True)


@dataclass(frozen=True)
class Packed:
    """An archive that other sections may use too, so none may change or remove it."""

    name: str
    archive: str
    seconds: float


def pack_once(bench: Bench, packer: Packer, folder: str) -> Packed:
    return Packed(packer.name, packer.archive(folder), bench.once(packer.create(folder)))
