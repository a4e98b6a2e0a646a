# shellcheck shell=bash
: "${repo:?}" "${build:?}" "${cache:?}"

build_packages=(
    g++ cmake ninja-build pkg-config libfuse3-dev libudev-dev libyaml-dev libcli11-dev
    libfmt-dev nlohmann-json3-dev libyuv-dev libpng-dev libjpeg-dev libseccomp-dev
)
# For the library that `run --sysroot` preloads.
[[ $HOSTTYPE == aarch64 ]] || build_packages+=(g++-aarch64-linux-gnu)
if host_is_bookworm; then build_packages+=(catch2); else build_packages+=(libcatch2-dev); fi

# shellcheck disable=SC2120  # lint.sh passes options
configure() {
    cmake -S "$repo" -B "$build" -G Ninja --log-level=WARNING \
        -DSUBDEVSIM_CLIENTS="$cache/clients" "$@"
}

cmd_build() {
    install_packages "${build_packages[@]}"
    configure
    cmake --build "$build" --target "${@:-all}"
}
