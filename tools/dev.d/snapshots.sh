# shellcheck shell=bash
# The kernel's vimc and vivid beside their snapshots: v4l-utils must list the same for both.
: "${build:?}" "${parts:?}"

cmd_compare-snapshots() {
    (($# == 0)) || bad_usage
    local results=$build/guest-share/compare-snapshots command=$build/bin/subdevsim
    local clients driver differing=0
    cmd_build subdevsim
    clients=$(cmd_clients trixie)/trixie/bin
    rm -rf "$results"
    mkdir -p "$results"

    # shellcheck disable=SC2016  # the guest's shell expands these
    guest_with_vimc env PATH="$clients:$PATH" sh -ec '
        "$0" snapshot -o "$2/vimc.yaml"
        "$1" >"$2/vimc.kernel"
        rmmod vimc
        modprobe vivid node_types=1
        "$0" snapshot -o "$2/vivid.yaml"
        "$1" >"$2/vivid.kernel"' "$command" "$parts/list-devices" "$results"

    for driver in vimc vivid; do
        PATH=$clients:$PATH "$command" run -b "$results/$driver.yaml" -- "$parts/list-devices" \
            >"$results/$driver.clone"
        if diff "$results/$driver".{kernel,clone}; then
            say "$driver: all $(wc -l <"$results/$driver.kernel") lines agree"
        else
            say "$driver differs, where < is the kernel and > the clone; see $results"
            ((++differing))
        fi
    done
    ((differing == 0))
}
