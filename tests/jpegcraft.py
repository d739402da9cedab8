"""Writes JPEG files from made-up pictures, also in ways that libjpeg cannot (ITU-T T.81)."""

import heapq
import itertools
import math
import random
import struct
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

Block = Sequence[int]  # quantised coefficients in zigzag order
Sampling = tuple[tuple[int, int], ...]

SOI, EOI = b"\xff\xd8", b"\xff\xd9"
BASELINE, EXTENDED, PROGRESSIVE, LOSSLESS, ARITHMETIC = 0xC0, 0xC1, 0xC2, 0xC3, 0xC9
DHT, SOS, DQT, DRI, APP1, APP2, COM = 0xC4, 0xDA, 0xDB, 0xDD, 0xE1, 0xE2, 0xFE
DC, AC, EOB, ZRL = 0, 1, 0x00, 0xF0

GREY: Sampling = ((1, 1),)
YUV420: Sampling = ((2, 2), (1, 1), (1, 1))
SAMPLINGS: dict[str, Sampling] = {
    "grey": GREY,
    "grey-2x2": ((2, 2),),
    "444": ((1, 1),) * 3,
    "422": ((2, 1), (1, 1), (1, 1)),
    "440": ((1, 2), (1, 1), (1, 1)),
    "420": YUV420,
    "411": ((4, 1), (1, 1), (1, 1)),
    "410": ((4, 2), (1, 1), (1, 1)),
    "3x1": ((3, 1), (1, 1), (1, 1)),
    "large-chroma": ((1, 1), (2, 2), (2, 1)),
    "cmyk": ((1, 1),) * 4,
    "ycck": ((2, 2), (1, 1), (1, 1), (2, 2)),
}

ZIGZAG = sorted(
    itertools.product(range(8), repeat=2), key=lambda at: (sum(at), at[1 - sum(at) % 2])
)
BASIS = [
    [math.cos((2 * x + 1) * u * math.pi / 16) * (0.5 if u else 0.125**0.5) for x in range(8)]
    for u in range(8)
]


@dataclass(frozen=True)
class Picture:
    width: int
    height: int
    sampling: Sampling
    steps: Sequence[int]
    block: Callable[[int, int, int], Block]  # by component, column and row

    def blocks_across(self, component: int | None) -> tuple[int, int]:
        """Columns and rows: of a component's own blocks, or with None, of MCUs."""
        across, down = (1, 1) if component is None else self.sampling[component]
        widest, tallest = (8 * max(factors) for factors in zip(*self.sampling))
        return math.ceil(self.width * across / widest), math.ceil(self.height * down / tallest)


def sample(x: int, y: int, component: int = 0) -> int:
    """Waves, sharp borders and some grain, from -128 to 127."""
    waves = 50 * math.sin(x / 11 + component) * math.cos(y / 7) + 15 * math.sin(x * y / 150)
    borders = 40 * ((x + 2 * y) // 37 % 2)
    grain = (x * 7919 + y * 104729 + component) ** 2 % 1009 % 9
    return round((waves + borders + grain - 24) / (1 + component))


def ppm(width: int, height: int) -> bytes:
    """The picture as input for cjpeg."""
    places = itertools.product(range(height), range(width), range(3))
    return b"P6 %d %d 255\n" % (width, height) + bytes(128 + sample(x, y, c) for y, x, c in places)


@cache
def transformed(component: int, column: int, row: int) -> list[float]:
    rows = [[sample(8 * column + x, 8 * row + y, component) for x in range(8)] for y in range(8)]
    half = [[sum(map(float.__mul__, wave, line)) for line in rows] for wave in BASIS]
    return [sum(map(float.__mul__, BASIS[v], half[u])) for v, u in ZIGZAG]


def photo(
    width: int = 100, height: int = 70, sampling: Sampling = YUV420, step: int = 2
) -> Picture:
    steps = [step + step * k // 16 for k in range(64)]

    @cache
    def block(component: int, column: int, row: int) -> Block:
        return [round(value / by) for value, by in zip(transformed(component, column, row), steps)]

    return Picture(width, height, sampling, steps, block)


def drawn(width: int, height: int, block: Callable[[int, int], dict[int, int]]) -> Picture:
    """A grey picture, from the nonzero coefficients at each column and row."""

    def whole(_: int, column: int, row: int) -> Block:
        values = [0] * 64
        for k, value in block(column, row).items():
            values[k] = value
        return values

    return Picture(width, height, GREY, [1] * 64, whole)


@dataclass(frozen=True)
class Scan:
    components: Sequence[int]
    first: int = 0
    last: int = 63
    low_bit: int = 0
    refines: bool = False
    restart_interval: int | None = None  # None keeps the one in force


@dataclass(frozen=True)
class Habits:
    """What an encoder is free to choose. These are libjpeg's choices."""

    padding: Callable[[int], int] = lambda interval: 0xFF
    fill_bytes: Callable[[int], int] = lambda interval: 0
    max_eob_run: int = 0x7FFF
    max_corrections: int = 937
    leftover: bytes = b""  # behind each scan's data
    ends_with_zrl: bool = False


def libjpeg_script(components: int) -> list[Scan]:
    everyone, others = range(components), range(components - 1, 0, -1)
    return [
        Scan(everyone, 0, 0, 1),
        Scan([0], 1, 5, 2),
        *(Scan([other], 1, 63, 1) for other in others),
        Scan([0], 6, 63, 2),
        Scan([0], 1, 63, 1, True),
        Scan(everyone, 0, 0, 0, True),
        *(Scan([component], 1, 63, 0, True) for component in [*others, 0]),
    ]


MOZJPEG_SCRIPT = [
    *(Scan([component], 0, 0) for component in range(3)),
    Scan([0], 1, 8, 2),
    Scan([1], 1, 8),
    Scan([2], 1, 8),
    Scan([0], 9, 63, 2),
    Scan([0], 1, 63, 1, True),
    Scan([0], 1, 63, 0, True),
    Scan([1], 9, 63),
    Scan([2], 9, 63),
]

Table = tuple[int, int]  # its class and slot


def bits_of(value: int, count: int) -> str:
    return format(value % (1 << count), f"0{count}b") if count else ""


class Interval:
    """The symbols between two restart markers, each with its table and the bits behind it."""

    def __init__(self, scan: Scan, habits: Habits) -> None:
        self.scan, self.habits = scan, habits
        self.tokens: list[tuple[Table | None, int, str]] = []
        self.last_dc: Counter[int] = Counter()
        self.eobs = 0
        self.corrections = ""
        self.ac_table = (AC, 0)

    def put_value(self, table: Table, run: int, value: int, more: str = "") -> None:
        category = abs(value).bit_length()
        bits = bits_of(value - (value < 0), category)
        self.tokens.append((table, run << 4 | category, bits + more))

    def end_run(self) -> None:
        if self.eobs:
            category = self.eobs.bit_length() - 1
            bits = bits_of(self.eobs, category) + self.corrections
            self.tokens.append((self.ac_table, category << 4, bits))
        self.eobs, self.corrections = 0, ""

    def put_block(self, component: int, block: Block) -> None:
        dc = block[0] >> self.scan.low_bit
        if self.scan.first == 0 and self.scan.refines:
            self.tokens.append((None, 0, str(dc & 1)))
        elif self.scan.first == 0:
            self.put_value((DC, min(component, 1)), 0, dc - self.last_dc[component])
            self.last_dc[component] = dc
        if self.scan.last > 0:
            self.ac_table = (AC, min(component, 1))
            self.put_band(block[max(self.scan.first, 1) : self.scan.last + 1])

    def put_band(self, band: Block) -> None:
        """Figures G.3 and G.7. A first scan is one in which no coefficient gets a correction."""
        values = [int(value / (1 << self.scan.low_bit)) for value in band] if any(band) else [0]
        is_new = [abs(value) == 1 if self.scan.refines else value != 0 for value in values]
        run, corrections = 0, ""
        for k, value in enumerate(values):
            if value == 0:
                run += 1
                continue
            while run > 15 and any(is_new[k:]):
                self.end_run()
                self.tokens.append((self.ac_table, ZRL, corrections))
                run, corrections = run - 16, ""
            if is_new[k]:
                self.end_run()
                self.put_value(self.ac_table, run, value, corrections)
                run, corrections = 0, ""
            else:
                corrections += str(value & 1)
        if run > 16 and self.habits.ends_with_zrl:
            self.tokens.append((self.ac_table, ZRL, ""))
        self.eobs += not is_new[-1]
        self.corrections += corrections
        max_run = self.habits.max_eob_run if self.scan.first else 1
        if self.eobs == max_run or len(self.corrections) > self.habits.max_corrections:
            self.end_run()


def mcus_of(picture: Picture, components: Sequence[int]) -> Iterator[list[tuple[int, Block]]]:
    is_alone = len(components) == 1
    columns, rows = picture.blocks_across(components[0] if is_alone else None)
    for row, column in itertools.product(range(rows), range(columns)):
        yield [
            (component, picture.block(component, column * across + x, row * down + y))
            for component in components
            for across, down in [(1, 1) if is_alone else picture.sampling[component]]
            for y in range(down)
            for x in range(across)
        ]


def huffman_code(counts: Counter[int]) -> dict[int, str]:
    """In the order of the codes. A symbol that is left out again takes the code of all ones."""
    floor = sum(counts.values()) >> 10
    heap = [(0, [256]), *((count + floor, [symbol]) for symbol, count in counts.items())]
    heapq.heapify(heap)
    lengths: Counter[int] = Counter()
    while len(heap) > 1:
        (one, these), (other, those) = heapq.heappop(heap), heapq.heappop(heap)
        lengths.update(these + those)
        heapq.heappush(heap, (one + other, these + those))
    codes, used = {}, 0
    for length, symbol in sorted((lengths[symbol], symbol) for symbol in counts):
        codes[symbol] = bits_of(used >> (16 - length), length)
        used += 1 << (16 - length)
    return codes


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def table_segment(table: Table, codes: dict[int, str]) -> bytes:
    counts = Counter(map(len, codes.values()))
    return segment(
        DHT, bytes([table[0] << 4 | table[1], *(counts[n] for n in range(1, 17)), *codes])
    )


def scan_header(scan: Scan) -> bytes:
    members = (byte for c in scan.components for byte in (c + 1, 0x11 * min(c, 1)))
    bits = (scan.low_bit + 1 if scan.refines else 0) << 4 | scan.low_bit
    return segment(SOS, bytes([len(scan.components), *members, scan.first, scan.last, bits]))


def scan_bytes(picture: Picture, scan: Scan, restart_interval: int, habits: Habits) -> bytes:
    """The scan, behind Huffman tables that are made for it."""
    intervals: list[Interval] = []
    for number, mcu in enumerate(mcus_of(picture, scan.components)):
        if number == 0 or restart_interval and number % restart_interval == 0:
            intervals.append(Interval(scan, habits))
        for component, block in mcu:
            intervals[-1].put_block(component, block)
    counts: dict[Table, Counter[int]] = {}
    for interval in intervals:
        interval.end_run()
        for table, symbol, _ in interval.tokens:
            if table is not None:
                counts.setdefault(table, Counter())[symbol] += 1
    codes = {table: huffman_code(counted) for table, counted in counts.items()}

    parts = [*itertools.starmap(table_segment, codes.items()), scan_header(scan)]
    for number, interval in enumerate(intervals):
        if number > 0:
            parts.append(
                b"\xff" * (habits.fill_bytes(number) + 1) + bytes([0xD0 + (number - 1) % 8])
            )
        bits = "".join(
            (codes[t][symbol] if t else "") + more for t, symbol, more in interval.tokens
        )
        bits += bits_of(habits.padding(number), -len(bits) % 8)
        parts.append(int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\0"))
    return b"".join(parts) + habits.leftover


def jpeg(
    picture: Picture,
    scans: Sequence[Scan] = (),
    habits: Habits = Habits(),
    metadata: bytes = b"",
    frame: int | None = None,
    precision: int = 8,
) -> bytes:
    """By default the file has one sequential scan."""
    components = range(len(picture.sampling))
    scans = scans or [Scan(components)]
    is_wide = max(picture.steps) > 255
    header = struct.pack(">BHHB", precision, picture.height, picture.width, len(components))
    for component, (across, down) in enumerate(picture.sampling):
        header += bytes([component + 1, across << 4 | down, 0])
    parts = [
        SOI + metadata,
        segment(DQT, struct.pack(">B64H" if is_wide else ">65B", is_wide << 4, *picture.steps)),
        segment(frame or (BASELINE if scans[0].last == 63 else PROGRESSIVE), header),
    ]
    restart_interval = 0
    for scan in scans:
        if scan.restart_interval is not None:
            restart_interval = scan.restart_interval
            parts.append(segment(DRI, struct.pack(">H", restart_interval)))
        parts.append(scan_bytes(picture, scan, restart_interval, habits))
    return b"".join(parts) + EOI


def with_size(file: bytes, width: int, height: int, frame: int = BASELINE) -> bytes:
    at = file.index(bytes([0xFF, frame])) + 5
    return file[:at] + struct.pack(">HH", height, width) + file[at + 4 :]


def restarting(scans: Sequence[Scan], *intervals: int) -> list[Scan]:
    return [replace(s, restart_interval=n) for s, n in zip(scans, itertools.cycle(intervals))]


def extremes(column: int, row: int) -> dict[int, int]:
    """The largest values, the longest runs of zeros, and full blocks."""
    chance = random.Random(column + 100 * row)
    shapes: list[Sequence[int]] = [[], [63], [17], [1, 34, 51], [2, 20, 37, 62], range(1, 64)]
    positions = chance.choice(shapes)
    values = {k: chance.choice((1, -1)) * chance.choice((1, 1, 2, 3, 600, 1023)) for k in positions}
    return {0: chance.choice((-1024, 0, 1023)), **values}


def only_corrections(column: int, row: int) -> dict[int, int]:
    """The last refinement finds no new coefficient, so its runs of EOBs fill with corrections."""
    return {k: 2 + (column * k + row) % 2 for k in range(1, 64 - column % 9)}


@cache
def coded_files(width: int = 100, height: int = 70) -> dict[str, bytes]:
    """A file of each kind that the codec takes."""
    picture, script, grey_script = photo(width, height), libjpeg_script(3), libjpeg_script(1)
    whole, restarts = Scan(range(3)), restarting([Scan(range(3))], 1)
    coarse, corrections = photo(width, height, step=6), drawn(width, height, only_corrections)
    plain, small = jpeg(picture), jpeg(photo(width // 2, height // 2))
    slack = segment(COM, bytes(width * height // 4))  # lets a file gain whose picture is noise
    files = {
        "extended": jpeg(replace(picture, steps=[300] * 64), frame=EXTENDED),
        "zero-steps": jpeg(replace(picture, steps=[0] * 64)),
        "a-scan-each": jpeg(picture, [Scan([2]), Scan([0]), Scan([1])]),
        "two-scans": jpeg(picture, [Scan([0]), Scan([1, 2])]),
        "zeros-for-the-band": plain.replace(
            scan_header(whole), scan_header(replace(whole, last=0))
        ),
        "mozjpeg": jpeg(picture, MOZJPEG_SCRIPT),
        "bands-only": jpeg(picture, MOZJPEG_SCRIPT[:3] + [Scan([c], 1, 63) for c in range(3)]),
        "without-low-bits": jpeg(photo(width, height, step=1), script[:6]),
        "without-high-bands": jpeg(photo(width, height, step=1), MOZJPEG_SCRIPT[:6]),
        "no-eob-runs": jpeg(coarse, script, Habits(max_eob_run=1)),
        "short-eob-runs": jpeg(coarse, script, Habits(max_eob_run=3)),
        "corrections": jpeg(corrections, grey_script),
        "uncut-corrections": jpeg(corrections, grey_script, Habits(max_corrections=10**9)),
        "few-corrections": jpeg(corrections, grey_script, Habits(max_corrections=200)),
        "extremes": jpeg(drawn(width, height, extremes), metadata=slack),
        "extremes-progressive": jpeg(drawn(width, height, extremes), grey_script, metadata=slack),
        "restarts": jpeg(picture, restarts),
        "changing-restarts": jpeg(picture, restarting(script, 3, 0, 7, 1)),
        "fill-bytes": jpeg(
            picture, restarts, Habits(fill_bytes=lambda n: n // 3 % 3, leftover=b"\xff")
        ),
        "zero-padding": jpeg(picture, restarting(script, 2), Habits(padding=lambda n: 0)),
        "odd-padding": jpeg(picture, restarts, Habits(padding=lambda n: n * 37)),
        "last-restart": jpeg(picture, restarts, Habits(leftover=b"\xff\xd0")),
        "leftover": jpeg(picture, script, Habits(leftover=b"\0\xff\0\x55")),
        "comment": jpeg(picture, metadata=segment(COM, b"a picture of nothing; " * 100)),
        "thumbnail": jpeg(picture, metadata=segment(APP1, b"Exif\0\0" + small + bytes(9))),
        "broken-thumbnail": jpeg(picture, metadata=segment(APP1, small[:-40] + EOI)),
        "trailer": plain + b"\0\0\0\x18ftypmp42" + SOI + b"\xff" * 20 + bytes(range(256)),
        "second-image": plain + bytes(5) + jpeg(coarse, script, metadata=segment(APP2, small)),
    }
    for name, sampling in SAMPLINGS.items():
        sampled = photo(width, height, sampling)
        files[name] = jpeg(sampled)
        files[f"{name}-progressive"] = jpeg(sampled, libjpeg_script(len(sampling)))
    return {f"{name}.jpg": content for name, content in files.items()}


@cache
def declined_files() -> dict[str, bytes]:
    """Files of other kinds, and damaged ones."""
    picture, script = photo(), libjpeg_script(3)
    plain, progressive = jpeg(picture), jpeg(picture, script)
    restarts, middle = jpeg(picture, restarting([Scan(range(3))], 2)), len(plain) // 2
    single_bands = [Scan([c], k, k) for c in range(3) for k in range(64)]
    first_table = plain.index(bytes([0xFF, DHT]))
    files = {
        "arithmetic": jpeg(picture, frame=ARITHMETIC),
        "lossless": jpeg(picture, frame=LOSSLESS),
        "12-bit": jpeg(picture, frame=EXTENDED, precision=12),
        "five-components": jpeg(photo(sampling=GREY * 5), [Scan([c]) for c in range(5)]),
        "height-comes-later": with_size(plain, picture.width, 0),
        "no-tables": plain[:first_table] + plain[plain.index(bytes([0xFF, SOS])) :],
        "too-many-codes": plain[: first_table + 5] + b"\3" + plain[first_table + 6 :],
        "no-eoi": plain[:-2],
        "cut-short": plain[:middle],
        "cut-short-progressive": progressive[: len(progressive) // 2],
        "cut-and-closed": plain[:middle] + EOI,
        "hole": plain[:middle] + plain[middle + 200 :],
        "marker-in-the-data": plain[:middle] + b"\xff\xd3" + plain[middle:],
        "wrong-restart": restarts.replace(b"\xff\xd2", b"\xff\xd5", 1),
        "long-leftover": jpeg(picture, habits=Habits(leftover=bytes(65))),
        "needless-zrl": jpeg(photo(step=6), habits=Habits(ends_with_zrl=True)),
        "missing-component": jpeg(picture, [Scan([0]), Scan([1])]),
        "component-twice": jpeg(picture, [Scan(range(3)), Scan([1])]),
        "skipped-bit": jpeg(picture, script[:5] + script[6:]),
        "too-many-scans": jpeg(picture, single_bands),
        "taller-than-its-data": with_size(plain, picture.width, picture.height + 16),
        "huge": with_size(plain, 65535, 65535),
        "huge-progressive": with_size(progressive, 30000, 65535, PROGRESSIVE),
    }
    return {f"{name}.jpg": content for name, content in files.items()}


def flat_file(scans: Sequence[Scan] = tuple(libjpeg_script(1))) -> bytes:
    """Its runs of EOBs reach the longest that a symbol can give."""
    return jpeg(drawn(1600, 1400, lambda x, y: {0: y // 50, 5: 4 * (x + y == 370)}), scans)


def tiled_file(width: int, height: int) -> bytes:
    """A large picture that takes little time to make."""
    tile = photo()
    return jpeg(
        Picture(width, height, YUV420, tile.steps, lambda c, x, y: tile.block(c, x % 13, y % 9))
    )


def fuzzing_files() -> dict[str, bytes]:
    """Tiny ones, and some whose scans are longer than the codec's buffers."""
    longer = "444.jpg", "extremes.jpg", "extremes-progressive.jpg", "uncut-corrections.jpg"
    return coded_files(34, 18) | {f"long-{name}": coded_files(160, 100)[name] for name in longer}
