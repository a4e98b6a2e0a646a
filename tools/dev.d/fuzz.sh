# shellcheck shell=bash
: "${repo:?}" "${build:?}"

fuzz_targets=(ioctls wire board dump params scenes footage edid paths)

# fuzz_one FOLDER TARGET SECONDS: fails if the target found anything.
# Leaks are looked for once, at the end: the cache of pictures would set off a search at each input.
fuzz_one() {
    local folder=$1/$2 length=1024
    case $2 in
    board | dump) length=16384 ;;
    footage | edid) length=4096 ;;
    params | paths) length=256 ;;
    esac
    rm -rf "$folder/findings"
    mkdir -p "$folder"/{corpus,findings}
    FUZZ_TARGET=$2 FUZZ_SEEDS=$folder/corpus "$1/tests/fuzz/fuzzer" -max_total_time="$3" \
        -max_len="$length" -timeout=25 -detect_leaks=0 -print_final_stats=1 -artifact_prefix="$folder/findings/" \
        "$folder/corpus" &>"$folder/log" || {
        say "$2 failed; see $folder/log, and the input in $folder/findings"
        return 1
    }
    say "$2: $(grep DONE "$folder/log")"
}

cmd_fuzz() {
    local seconds=${1-600} folder=$build/fuzz target job jobs=() status=0
    local flags=(
        -O1 -g1 -w "-fsanitize=address,undefined,fuzzer-no-link" -fno-sanitize-recover=all
        "-fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls"  # for speed
    )
    local targets=("${@:2}")
    ((${#targets[@]})) || targets=("${fuzz_targets[@]}")
    [[ $seconds =~ ^[1-9][0-9]*$ ]] || bad_usage
    for target in "${targets[@]}"; do
        [[ $target != *' '* && " ${fuzz_targets[*]} " == *" $target "* ]] ||
            die "there is no fuzz target '$target'; there are: ${fuzz_targets[*]}"
    done
    # shellcheck disable=SC2154  # from build.sh
    install_packages clang libclang-rt-dev llvm "${build_packages[@]}"
    cmake -S "$repo" -B "$folder" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Fuzz \
        -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
        -DCMAKE_CXX_FLAGS="${flags[*]}"
    cmake --build "$folder" --target fuzzer

    # A core for each, or the seconds would mean little.
    for target in "${targets[@]}"; do
        if ((${#jobs[@]} == $(nproc))); then
            wait "${jobs[0]}" || status=1
            jobs=("${jobs[@]:1}")
        fi
        fuzz_one "$folder" "$target" "$seconds" &
        jobs+=($!)
    done
    for job in "${jobs[@]}"; do wait "$job" || status=1; done
    return "$status"
}
