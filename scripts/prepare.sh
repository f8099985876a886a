# shellcheck shell=bash
# Sourced by the other scripts: installs missing packages and brings a build up to date. Nothing
# here reads standard input, writes to standard output or changes the working directory.

set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# So that a second checkout finds what the first has compiled.
export CCACHE_BASEDIR=${CCACHE_BASEDIR-$root} CCACHE_NOHASHDIR=${CCACHE_NOHASHDIR-1}

fail() {
    printf 'goldpipe: %s\n' "$*" >&2
    exit 1
}

# missing_packages GROUP...
missing_packages() {
    local installed group packages package
    installed=$(dpkg-query --show --showformat=' ${Package}=${db:Status-Status} ')
    while read -r group packages; do
        [[ " $* " == *" $group "* ]] || continue
        for package in $packages; do
            [[ $installed == *" $package=installed "* ]] || echo "$package"
        done
    done <"$root/scripts/packages.txt"
}

# install_packages GROUP...
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "goldpipe: this is not Debian; scripts/packages.txt lists what to install" >&2
        return
    fi

    local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120)
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]} > 0)) || return 0

    local advice="as root, run: apt-get update && apt-get install ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "packages are missing and there is no sudo; $advice"
        apt=(sudo "${apt[@]}")
    fi
    echo "goldpipe: installing ${missing[*]}"
    # One broken source fails the update, and need not stop the install.
    "${apt[@]}" update || true
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" ||
        fail "could not install the missing packages; $advice"
} >&2 </dev/null

# build_folder PRESET, as CMakePresets.json has it.
build_folder() {
    if [[ $1 == default ]]; then echo "$root/build"; else echo "$root/build-$1"; fi
}

without_idle_chatter() {
    sed --unbuffered -E '/^ninja: (no work to do|Entering directory)|Re-checking globbed/d'
}

# build PRESET product [TARGET...]
# build PRESET everything|TARGET...
#
# The tests are switched on when first needed and never off again, which would make Ninja forget
# that they are up to date. The whole product is built by naming its folders instead.
build() (
    local preset=$1 scope=$2 folder tests=ON targets=() part
    folder=$(build_folder "$preset")
    if [[ $scope == product ]]; then
        tests=OFF targets=("${@:3}")
        (($# > 2)) || for part in "$root"/*/CMakeLists.txt; do
            part=$(basename "$(dirname "$part")")
            [[ $part == tests ]] || targets+=("$part/all")
        done
    elif [[ $scope != everything ]]; then
        targets=("${@:2}")
    fi

    mkdir -p "$folder" || fail "cannot make the build folder $folder"
    exec {lock}<"$folder"
    flock "$lock"

    if [[ ! -f $folder/build.ninja ]] ||
        ! grep -Eqsx "GOLDPIPE_TESTS:BOOL=(ON|$tests)" "$folder/CMakeCache.txt"; then
        if ! cmake -S "$root" --preset "$preset" -DGOLDPIPE_TESTS="$tests"; then
            rm -f "$folder/build.ninja"
            fail "could not configure the build in $folder"
        fi
    fi
    ninja -C "$folder" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" "${targets[@]}" |
        without_idle_chatter || fail "the build failed"
) >&2 </dev/null
