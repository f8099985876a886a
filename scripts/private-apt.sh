# shellcheck shell=bash
# Sourced after prepare.sh, by the scripts that download packages without installing them.

# enter_private_apt PARENT [APT_OPTION...]
#
# Moves into a new folder, which goes when the script ends. `private` is then the options that make
# apt keep its lists and downloads there. It uses the machine's own mirror, with its backports.
enter_private_apt() {
    local mirror suite
    command -v apt-get >/dev/null || fail "this is not Debian, so it has no packages to download"
    work=$(mktemp -d "$1/download.XXXXXX")
    trap 'rm -rf "$work"' EXIT
    mkdir -p "$work"/{lists,archives}/partial
    cd "$work" || exit

    release=$(source /etc/os-release && echo "$VERSION_CODENAME")
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $release" 'Label: Debian' | sed -n 1p)
    [[ -n $mirror ]] || fail "apt knows no Debian mirror; run apt-get update"
    for suite in "$release" "$release-backports"; do
        echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
    done >sources.list
    private=(-o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/nonexistent
        -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o Debug::NoLocking=1
        -o APT::Sandbox::User="$(id -un)" "${@:2}")
    apt-get -q "${private[@]}" update || fail "could not read the package lists of $mirror"
}
