# shellcheck shell=bash
# The whole product, built for arm64 and run by qemu-user.
: "${repo:?}" "${build:?}" "${build_packages:?}"

# The linker would follow a package's absolute links out of the root.
fill_arm64_libraries() {
    local link
    unpack_packages "$@"
    while IFS= read -rd '' link; do
        ln -sfnr "root$(readlink "$link")" "$link"
    done < <(find root -lname '/*' -print0)
}

# Prints a root with the build's libraries. They are of the host's release, as the compiler is.
arm64_libraries() {
    local suite libraries
    suite=$(host_suite)-arm64
    mapfile -t libraries < <(printf '%s\n' "${build_packages[@]}" | grep -e '-dev$')
    echo "$(cached "libraries-$suite" '' fill_arm64_libraries "$suite" 'perl.*|libperl.*' \
        base-files "${libraries[@]}")/root"
}

# build_for_arm64 FOLDER ROOT
build_for_arm64() {
    cmake -S "$repo" -B "$1" -G Ninja --log-level=WARNING -DBUILD_TESTING=OFF \
        --toolchain "$repo/cmake/arm64-toolchain.cmake" -DCMAKE_SYSROOT="$2" -DCMAKE_UNITY_BUILD=ON
    cmake --build "$1" --parallel "$(nproc)"
}

# check_neon FOLDER: prints how many NEON instructions each layer with pixel loops has.
check_neon() {
    local layer count
    for layer in pixels stages scene; do
        count=$(aarch64-linux-gnu-objdump -d "$1/libsubdevsim_$layer.a" |
            grep -cE '\sv[0-9]+\.(16b|8h|4s), ') || die "the layer $layer has no vector code"
        say "$layer: $count NEON instructions"
    done
}

# write_emulated_command FOLDER ROOT
# Lays FOLDER/emulated out as an installation whose daemon is the arm64 one. The tests' own program
# is native, so the library and `run` stay native too.
write_emulated_command() {
    mkdir -p "$1/emulated/bin"
    ln -sfn "$build/lib" "$1/emulated/lib"
    install /dev/stdin "$1/emulated/bin/subdevsim" <<END
#!/bin/bash
[[ \$1 != run ]] || exec ${build@Q}/bin/subdevsim "\$@"
exec env -u LD_PRELOAD qemu-aarch64 -cpu cortex-a76 -L ${2@Q} ${1@Q}/bin/subdevsim "\$@"
END
}

# check_all_emulated FOLDER ROOT: the command, the daemon, the library and the client are all arm64.
check_all_emulated() {
    local clients log=$1/all-emulated.log
    local run=(qemu-aarch64 -cpu cortex-a76 -L "$2" "$1/bin/subdevsim" run --clock free)
    clients=$(cmd_clients "${arm64_suites[@]:?}")
    "${run[@]}" --sysroot "$clients/trixie-arm64/root" -- v4l2-compliance -m0 -s3 >"$log" 2>&1 ||
        die "v4l2-compliance failed; see $log"
    say "$(tail -n1 "$log")"
    "${run[@]}" -b imx219 --sysroot "$clients/trixie-backports-arm64/root" -- \
        cam -c1 -C5 -swidth=320,height=240 >"$log" 2>&1 || die "cam failed; see $log"
    (($(grep -c 'bytesused: 307200' "$log") == 5)) || die "cam lost frames; see $log"
    say "libcamera captured 5 frames"
}

cmd_test-arm64() {
    local folder=$build/arm64 root tests
    (($#)) || set -- \[{controls,errors,events,formats,media,pixels,routing,video}\] \
        \[{hotplug,mappings,waiting}\]
    install_packages qemu-user
    cmd_clients >/dev/null
    cmd_build device_tests
    root=$(arm64_libraries)
    build_for_arm64 "$folder" "$root"
    check_neon "$folder"
    check_all_emulated "$folder" "$root"
    write_emulated_command "$folder" "$root"
    tests=$(printf '%s~[cuse],' "$@")
    SUBDEVSIM_TEST_COMMAND=$folder/emulated/bin/subdevsim "$build/tests/device_tests" "${tests%,}"
}
