# shellcheck shell=bash
: "${repo:?}" "${build:?}" "${cache:?}"

cmd_bench() {
    install_packages python3 umockdev libumockdev-dev qemu-user
    cmd_clients trixie trixie-backports trixie-backports-arm64 >/dev/null
    cmd_build subdevsim bench_probe bench_null_cuse bench_umockdev >&2
    local path=$cache/clients/trixie/bin:$PATH
    if [[ $# == 0 || " $* " == *" guest "* ]]; then
        guest_with_vimc env PATH="$path" "$repo/tests/bench/in-guest" "$build" >"$build/bench-guest.txt"
    fi
    PATH=$path python3 -B "$repo/tests/bench/report.py" "$build" "$cache/clients" "$@"
}
