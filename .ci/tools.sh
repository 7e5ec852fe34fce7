# shellcheck shell=bash
# Installs what .ci/run needs beyond Rust, on Debian. What is there already is left alone.

# Each entry is a command, and the packages that bring it.
# shellcheck disable=SC2034 # .ci/run reads both lists.
quick_packages=(
    # Peers, and the programs that run on our libbz2.
    bzip2:bzip2 lbzip2:lbzip2 xz:xz-utils zstd:zstd
    7z:p7zip-full bsdtar:libarchive-tools zip:zip unzip:unzip gpg:gpg
    cc:gcc c++:g++ pkg-config:pkg-config strace:strace shellcheck:shellcheck
    python3:'python3 python3-venv libpython3.11-testsuite'
    node:nodejs npm:npm chromium:'chromium fonts-dejavu-core' firefox-esr:firefox-esr
    # The programs of docs/recipes.md.
    file:file git:git less:less /usr/sbin/logrotate:logrotate rg:ripgrep ugrep:ugrep vim:vim
)
# shellcheck disable=SC2034
slow_packages=(
    valgrind:valgrind javac:default-jdk-headless
    # Other targets.
    qemu-aarch64:qemu-user wine:'wine wine64' x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64-win32
    aarch64-linux-gnu-gcc:'gcc-aarch64-linux-gnu libc6-dev-arm64-cross'
    i686-linux-gnu-gcc:'gcc-i686-linux-gnu libc6-dev-i386-cross'
    s390x-linux-gnu-gcc:'gcc-s390x-linux-gnu libc6-dev-s390x-cross'
)

# Takes entries of the lists above.
install_debian_packages() {
    local missing=() entry packages as_root=()
    for entry in "$@"; do
        read -ra packages <<<"${entry#*:}"
        command -v "${entry%:*}" >/dev/null || missing+=("${packages[@]}")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# The source of the standard library, from which xtask builds it for other targets; and actionlint.
install_toolchain() {
    local version
    [[ -x $BWC_TOOLCHAIN/bin/actionlint ]] && return
    if ! command -v micromamba >/dev/null; then
        echo "install micromamba, which brings Rust's source and actionlint from conda-forge" >&2
        return 1
    fi
    read -r _ version _ < <(rustc --version)
    micromamba create -q -y -p "$BWC_TOOLCHAIN" -c conda-forge \
        "rust=$version" "rust-src=$version" actionlint
}
