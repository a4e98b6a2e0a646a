# shellcheck shell=bash
# Boards beside the kernel's modules: the same random calls must get the same answers.
: "${build:?}"

# Later differences may only follow from the first.
first_difference() {
    diff "$1" "$2" | awk '/^[0-9]/ && ++hunks > 1 { exit } 1' || true
}

cmd_compare-vimc() {
    local seeds=${1:-20} steps=${2:-2000} seed differing=0
    [[ $# -le 2 && $seeds$steps =~ ^[0-9]+$ ]] || bad_usage
    local calls=$build/tests/vimc_calls traces=$build/guest-share/compare-vimc
    cmd_build subdevsim vimc_calls
    rm -rf "$traces"
    mkdir -p "$traces"

    # shellcheck disable=SC2016  # the guest's shell expands these
    guest_with_vimc sh -ec 'for seed in $(seq "$1"); do
        "$0" "$seed" "$2" >"$3/$seed.module"
        rmmod vimc
        insmod "$VIMC_MODULE"
    done' "$calls" "$seeds" "$steps" "$traces"

    for ((seed = 1; seed <= seeds; ++seed)); do
        "$build/bin/subdevsim" run -b vimc -- "$calls" "$seed" "$steps" \
            >"$traces/$seed.board" 2>"$traces/$seed.log"
        cmp -s "$traces/$seed".{module,board} && continue
        say "seed $seed, where < is the module and > the board:"
        first_difference "$traces/$seed".{module,board}
        ((++differing))
    done
    say "$(cat "$traces"/*.module | grep -c ' => ') calls; $differing of $seeds seeds differ; see $traces"
    ((differing == 0))
}

cmd_compare-calls() {
    local seeds=${1:-5} steps=${2:-600} kind seed trace differing=0
    [[ $# -le 2 && $seeds$steps =~ ^[0-9]+$ ]] || bad_usage
    local traces=$build/guest-share/compare-calls
    cmd_build subdevsim file_calls path_calls
    rm -rf "$traces"
    mkdir -p "$traces"

    # cmd_guest exits when it is done, so it needs a shell of its own.
    # shellcheck disable=SC2016  # the guest's shell expands these
    (cmd_guest -- sh -ec 'modprobe vivid node_types=1
        "$0/bin/subdevsim" snapshot -o "$3/vivid.yaml" 2>"$3/snapshot.log"
        for kind in file path; do
            for seed in $(seq "$1"); do
                "$0/tests/${kind}_calls" "$seed" "$2" >"$3/$kind-$seed.module"
            done
        done' "$build" "$seeds" "$steps" "$traces")

    for kind in file path; do
        for ((seed = 1; seed <= seeds; ++seed)); do
            trace=$traces/$kind-$seed
            "$build/bin/subdevsim" run -b "$traces/vivid.yaml" -- \
                "$build/tests/${kind}_calls" "$seed" "$steps" >"$trace.board" 2>"$trace.log"
            cmp -s "$trace".{module,board} && continue
            say "$kind calls of seed $seed, where < is the module and > the board:"
            first_difference "$trace".{module,board}
            ((++differing))
        done
    done
    say "$(cat "$traces"/*.module | wc -l) lines; $differing of $((2 * seeds)) runs differ; see $traces"
    ((differing == 0))
}
