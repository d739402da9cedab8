# Shared by the scripts that set up a machine and build. They set `root` before they source it.
# shellcheck shell=sh disable=SC2034,SC2154

build_packages="gcc libc6-dev make autoconf automake libtool pkg-config libsodium-dev nettle-dev
    libarchive-dev libzstd-dev liblzma-dev libutf8proc-dev libunarr-dev liblz4-dev libfuse3-dev fuse3
    libisal-dev libflac-dev"
test_packages="strace check python3 g++ git time zip unzip 7zip libarchive-tools bzip2 ncompress xz-utils
    zstd cpio zsh acl attr age minisign lz4 lzip lzop genisoimage gcab rpm libjpeg-turbo-progs
    xorriso"

# A source folder that was configured in place allows no other build beside it.
build=$root/build
[ ! -e "$root/config.status" ] || build=$root

is_installed() {
    [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | sort | grep -x installed | head -n 1)" ]
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# install_packages LIST: installs those that are missing. All that it says goes to standard error.
install_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        # shellcheck disable=SC2086
        echo "This is not Debian. If the build fails, install the equivalents of:" $1 >&2
        return 0
    fi
    missing=
    for package in $1; do
        is_installed "$package" || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    if [ "$(id -u)" -ne 0 ] && ! command -v sudo >/dev/null; then
        echo "Packages are missing. As root, run: apt-get install$missing" >&2
        return 1
    fi
    echo "Installing Debian packages:$missing" >&2
    # shellcheck disable=SC2086
    quietly "installing packages" as_root env DEBIAN_FRONTEND=noninteractive \
        sh -c 'apt-get update; apt-get install -y --no-install-recommends "$@"' sh $missing
}

# quietly WHAT COMMAND...: shows the command's output only if it fails, and keeps it from our input.
quietly() {
    what=$1
    shift
    output=$("$@" 2>&1 </dev/null) && return 0
    printf '%s\n%s\n' "$output" "Failed while $what." >&2
    return 1
}

# configure_in FOLDER [OPTION...]
configure_in() {
    folder=$1
    shift
    [ -x "$root/configure" ] || quietly "generating configure" "$root/autogen.sh" || return 1
    mkdir -p "$folder"
    (cd "$folder" && quietly configuring "$root/configure" "$@")
}

# build_in FOLDER [TARGET...]
build_in() {
    folder=$1
    shift
    quietly building make -C "$folder" -j "$(getconf _NPROCESSORS_ONLN)" "$@"
}
