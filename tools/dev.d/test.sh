# shellcheck shell=bash
: "${build:?}"

cmd_test() {
    local downloads status=0
    # shellcheck disable=SC2154  # from build.sh and guest.sh
    install_packages "${build_packages[@]}" "${guest_packages[@]}" python3-jsonschema python3-yaml \
        qemu-user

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
    ctest --test-dir "$build" --verbose --no-tests=error "$@"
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
