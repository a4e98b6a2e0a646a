# shellcheck shell=bash
# Every case of lc-compliance, with each version of libcamera.
: "${build:?}" "${client_suites:?}" "${arm64_suites:?}"

# run_lc_compliance CLIENTS BOARD LOG
# Runs the whole suite on the board's first camera, and prints how many cases passed.
run_lc_compliance() {
    local clients=$1 board=$2 log=$3 camera status=0
    local run=("$build/bin/subdevsim" run -b "$board" --clock free --)
    camera=$("${run[@]}" "$clients/bin/cam" --list 2>"$log" | sed -n 's/^1: [^(]*(\(.*\))$/\1/p')
    if [[ -z $camera ]]; then
        echo "no camera"
        return 1
    fi
    # A handler can wait for ever (docs/boards/rpi5.md).
    "${run[@]}" timeout 2h "$clients/bin/lc-compliance" -c "$camera" >"$log" 2>&1 || status=$?
    awk '/^\[ +(PASSED|SKIPPED|FAILED) +\] [0-9]+ test/ {
             printf "%s%d %s", separator, $4, tolower($2)
             separator = ", "
         }
         END { print separator ? "" : "it did not finish" }' "$log"
    return "$status"
}

cmd_lc-compliance() {
    local board suite suites clients result log failed=0 logs=$build/lc-compliance
    (($#)) || set -- vimc imx219
    cmd_build subdevsim
    clients=$(cmd_clients)
    mkdir -p "$logs"
    for board; do
        # Debian builds most handlers for real hardware only for Arm.
        case ${board%:*} in
            rpi5) suites=(trixie-backports-arm64) ;;
            imx8mp | rk3399 | rpi4) suites=("${arm64_suites[@]}") ;;
            *) suites=("${client_suites[@]}") ;;
        esac
        for suite in "${suites[@]}"; do
            log=$logs/${board##*/}-$suite.log
            result=$(run_lc_compliance "$clients/$suite" "$board" "$log") || failed=1
            say "$board with libcamera of $suite: $result"
        done
    done
    say "the logs are in $logs, and docs/clients.md lists libcamera's own failures"
    return "$failed"
}
