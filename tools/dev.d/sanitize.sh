# shellcheck shell=bash
# The ordinary tests, in a build with a sanitizer. The device tests' own program is left plain: it
# plays a client, which passes bad pointers on purpose.
: "${repo:?}" "${build:?}" "${cache:?}"

declare -A sanitizer_flags=([address]="address,undefined" [thread]=thread)

# sanitize_with KIND [CTEST-ARG...]
sanitize_with() {
    local folder=$build/sanitize-$1 status=0
    local reports=$folder/reports
    # As shared libraries, the runtimes must come before any preloaded one, and UBSan's ignores
    # log_path beside ASan's.
    cmake -S "$repo" -B "$folder" -G Ninja --log-level=WARNING \
        -DCMAKE_UNITY_BUILD=ON -DCMAKE_BUILD_TYPE=Sanitize \
        -DCMAKE_CXX_FLAGS="-O1 -g1 -w -fsanitize=${sanitizer_flags[$1]} -fno-sanitize-recover=all" \
        -DCMAKE_EXE_LINKER_FLAGS="-static-libasan -static-libubsan -static-libtsan" \
        -DSUBDEVSIM_CLIENTS="$cache/clients" -DSUBDEVSIM_DEVICE_TESTS="$build/tests/device_tests"
    cmake --build "$folder" --target subdevsim unit_tests fuzz_seeded
    rm -rf "$reports"
    mkdir -m 1777 "$reports"

    # These settings do not reach the guest. There, a report shows in the daemon's exit status.
    # A suite mostly waits for one daemon or one client, so two run side by side.
    local options=log_path=$reports/report
    ASAN_OPTIONS=$options TSAN_OPTIONS=$options UBSAN_OPTIONS=$options:print_stacktrace=1 \
        SUBDEVSIM_TEST_COMMAND=$folder/bin/subdevsim SUBDEVSIM_GUEST_TIMEOUT=3000 \
        ctest --test-dir "$folder" --parallel 2 --output-on-failure --no-tests=error "${@:2}" ||
        status=$?
    if compgen -G "$reports/*" >/dev/null; then
        cat "$reports"/* >&2
        die "the sanitizer's reports are in $reports"
    fi
    return "$status"
}

cmd_sanitize() {
    local kind kinds=(address thread)
    if (($#)); then
        [[ $1 && -v sanitizer_flags[$1] ]] || bad_usage
        kinds=("$1")
    fi
    # shellcheck disable=SC2154  # from test.sh
    install_packages "${test_packages[@]}"
    cmd_build
    cmd_clients >/dev/null
    for kind in "${kinds[@]}"; do sanitize_with "$kind" "${@:2}"; done
}
