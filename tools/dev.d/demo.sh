# shellcheck shell=bash
: "${build:?}" "${parts:?}"

cuse_is_usable() { [[ -c /dev/cuse ]] && (: <>/dev/cuse) 2>/dev/null; }

demo_rpi5() {
    local clients
    install_packages python3 qemu-user
    cmd_build subdevsim
    clients=$(cmd_clients trixie-backports-arm64)
    PATH=$build/bin:$PATH subdevsim run -b rpi5 -- \
        "$parts/demo-camera" "$clients/trixie-backports-arm64/bin/cam" "$build"
}

cmd_demo() {
    if [[ $* == rpi5 ]]; then
        demo_rpi5
        return
    fi
    [[ $* == '' || $* == --cuse ]] || bad_usage
    local clients
    cmd_build subdevsim
    clients=$(client_folder v4l-utils trixie v4l-utils)
    PATH=$build/bin:$clients/bin:$PATH

    if (($# == 0)); then
        subdevsim run -b scaling -- "$parts/demo-walk" /dev/media0 "$build/demo.ppm"
    elif cuse_is_usable; then
        "$parts/demo-serve" "$build/demo.ppm"
    else
        say "cannot open /dev/cuse, so the demo runs in a virtual machine"
        # Only this folder is shared with the guest for writing.
        cmd_guest "$parts/demo-serve" "$build/guest-share/demo.ppm"
    fi
}
