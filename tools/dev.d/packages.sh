# shellcheck shell=bash
# Debian packages: installed on the host, or unpacked from any suite without root.

host_suite() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }
host_is_bookworm() { [[ $(host_suite) == bookworm ]]; }

host_apt() {
    local sudo=()
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0 "$@" </dev/null >&2
}

# An unrelated source may be broken; if Debian's own is, the step that needs it will say so.
update_host_lists() { host_apt update || say "apt-get update failed; using the lists at hand"; }

install_packages() {
    local package missing=()
    for package; do
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]}"
    update_host_lists
    host_apt install -y --no-install-recommends "${missing[@]}"
}

debian_mirror() {
    # shellcheck disable=SC2016  # apt expands the field
    local query=(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian')
    local mirrors
    [[ $("${query[@]}") ]] || update_host_lists
    mirrors=$("${query[@]}")
    [[ $mirrors ]] || die "apt knows no Debian mirror; add one to /etc/apt/sources.list"
    echo "${mirrors%%$'\n'*}"
}

# Sets up ./apt, in which apt sees only SUITE and believes that nothing is installed.
# SUITE-arm64 is that suite for arm64.
open_suite() {
    local suite=${1%-arm64} architecture=arm64 mirror name
    [[ $1 == *-arm64 ]] || architecture=$(dpkg --print-architecture)
    mirror=$(debian_mirror)
    mkdir -p apt/{lists/partial,archives/partial,debs,none}
    touch apt/status
    for name in $(printf '%s\n' "${suite%-backports}" "$suite" | uniq); do
        echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $name main"
    done >apt/sources.list

    # The host's proxy settings still apply, but not its hooks, which act on the host's own files.
    cat >apt/config <<END
#clear APT::Update;
#clear APT::Architectures;
Dir::State "$PWD/apt";
Dir::State::status "$PWD/apt/status";
Dir::Cache "$PWD/apt";
Dir::Cache::pkgcache "pkgcache.bin";
Dir::Etc::sourcelist "$PWD/apt/sources.list";
Dir::Etc::sourceparts "$PWD/apt/none";
Dir::Etc::preferences "$PWD/apt/none/preferences";
Dir::Etc::preferencesparts "$PWD/apt/none";
APT::Architecture "$architecture";
APT::Architectures { "$architecture"; };
APT::Default-Release "$suite";
APT::Install-Recommends "false";
APT::Sandbox::User "$(id -un)";
Acquire::Languages "none";
Acquire::Retries "3";
END
    apt-get -c apt/config -qq --error-on=any update
}

# unpack_packages SUITE SKIP PACKAGE...
# Unpacks the packages into ./root with their dependencies, less those that match the regex SKIP.
unpack_packages() {
    local suite=$1 skip=$2 wanted
    shift 2
    open_suite "$suite"
    wanted=$(apt-get -c apt/config --simulate install "$@" |
        awk -v skip="^($skip)\$" '$1 == "Inst" && $2 !~ skip { print $2 "=" substr($3, 2) }')
    (cd apt/debs && xargs apt-get -c ../config -qq download <<<"$wanted")
    mkdir root
    printf '%s\0' apt/debs/*.deb | xargs -0 -P "$(nproc)" -I{} dpkg-deb -x {} root
    rm -rf apt root/usr/share/{doc,locale,man}
}
