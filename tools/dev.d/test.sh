# shellcheck shell=bash
: "${build:?}"

# What the tests with the label `tools`, and the arm64 clients, need on the host.
test_packages=(python3-jsonschema python3-yaml python3-pytest python3-pytest-xdist qemu-user)

# CTest shows only a failure's output. This gives each suite's own count of what it ran.
print_summaries() {
    awk '/^[0-9]+\/[0-9]+ Test: / { name = $3 }
         /^(All tests passed|test cases:|assertions:)/ { printf "%-20s %s\n", name, $0 }' \
        "$build/Testing/Temporary/LastTest.log"
}

cmd_test() {
    local downloads status=0
    # shellcheck disable=SC2154  # from build.sh and guest.sh
    install_packages "${build_packages[@]}" "${guest_packages[@]}" "${test_packages[@]}"

    # The product compiles during the downloads; the tests may need headers from them.
    {
        cmd_clients
        guest_folder
    } >/dev/null &
    downloads=$!
    cmd_build subdevsim &
    wait $! || status=$?
    wait "$downloads" || status=$?
    ((status == 0)) || exit "$status"

    cmd_build
    # The guest shares the processors with another suite, so it gets more time than usual.
    SUBDEVSIM_GUEST_TIMEOUT=${SUBDEVSIM_GUEST_TIMEOUT:-1800} ctest --test-dir "$build" -C full \
        --parallel 2 --output-on-failure --no-tests=error "$@" || status=$?
    print_summaries
    return "$status"
}

cmd_test-syscalls() {
    cmd_clients >/dev/null
    cmd_build device_tests
    SUBDEVSIM_TEST_FRONT_END=syscalls "$build/tests/device_tests" "$@"
}

cmd_soak() {
    cmd_build device_tests
    SUBDEVSIM_SOAK_CALLS=${1:-1000000} SUBDEVSIM_SOAK_SEED=${2:-1} \
        "$build/tests/device_tests" '[soak]'
}
