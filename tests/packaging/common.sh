# shellcheck shell=bash
# What the checks in this folder share. Each works in a temporary folder, outside the checkout.
set -euo pipefail
shopt -s inherit_errexit

checks=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
work=$(realpath "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect STATUS TEXT CMD...: CMD has to exit with STATUS, and to print TEXT. Its output stays in ./log.
expect() {
    local status=0
    "${@:3}" >log 2>&1 || status=$?
    if ((status != $1)) || [[ $(tr -s ' \n' ' ' <log) != *"$2"* ]]; then
        cat log >&2
        fail "${*:3}: wanted status $1 and \"$2\", and got status $status"
    fi
}

# install_and_move BUILD: leaves the installation below ./moved here.
install_and_move() {
    # Naming the one component spares install_manifest.txt, which may list a real installation.
    DESTDIR=$work/staged expect 0 '' cmake --install "$1" --component Unspecified
    mv staged 'moved here'
}

# copy_project NAME: copies a folder of test files to ./project.
copy_project() { cp -r "$checks/$1" project; }
