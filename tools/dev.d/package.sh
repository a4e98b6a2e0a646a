# shellcheck shell=bash
# The Debian package, and its tests in a fresh Debian root.
: "${repo:?}" "${parts:?}" "${build:?}"

# Prints the path of the .deb.
# shellcheck disable=SC2120  # tools/dev passes the arguments
cmd_package() {
    (($# == 0)) || bad_usage
    install_packages dpkg-dev file
    cmd_build subdevsim >&2
    rm -rf "$build/package"
    (umask 022 && cpack --config "$build/CPackConfig.cmake" -B "$build/package" >&2)
    echo "$build"/package/*.deb
}

fill_base_root() {
    debootstrap --variant=minbase "$1" root "$(debian_mirror)" >log || die "$(tail log)"
    rm root/var/cache/apt/archives/*.deb
}

# in_root ROOT CMD...: the mounts are private to CMD, and end with it.
in_root() {
    # shellcheck disable=SC2016  # the inner shell expands these
    unshare --mount sh -ec 'for folder in /dev /proc /sys; do mount --rbind $folder "$0$folder"; done
        exec chroot "$0" env PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin TMPDIR=/tmp \
            LC_ALL=C.UTF-8 DEBIAN_FRONTEND=noninteractive "$@"' "$@"
}

# make_installed_root ROOT [PACKAGE...]
# A minimal system of the host's release, with our package, v4l-utils and each PACKAGE.
make_installed_root() {
    local root=$1 suite base package clients
    shift
    ((EUID == 0)) || die "installing into a Debian root needs root"
    install_packages debootstrap
    suite=$(host_suite)
    base=$(cached "base-$suite" '' fill_base_root "$suite")
    package=$(cmd_package)

    rm -rf "$root"
    cp -a "$base/root" "$root"
    cp "$package" "$root/subdevsim.deb"
    cp /etc/resolv.conf /etc/hosts "$root/etc/"
    apt-config dump Acquire::http Acquire::https >"$root/etc/apt/apt.conf.d/host-proxy"
    say "installing ${package##*/} in a fresh $suite"
    in_root "$root" apt-get -qq --error-on=any update
    in_root "$root" apt-get -qq -o Dpkg::Use-Pty=0 -o Dpkg::Options::=--force-unsafe-io \
        install --no-install-recommends /subdevsim.deb v4l-utils "$@" >/dev/null

    # Debian 12's v4l2-compliance rejects some of Linux 6.12's answers, so it gives way to 13's.
    [[ $suite == bookworm ]] || return 0
    clients=$(client_folder v4l-utils trixie v4l-utils)
    cp -a "$clients" "$root/opt/v4l-utils"
    install /dev/stdin "$root/usr/local/bin/v4l2-compliance" <<'END'
#!/bin/sh
exec /opt/v4l-utils/bin/v4l2-compliance "$@"
END
}

cmd_test-package() {
    (($# == 0)) || bad_usage
    local root=$build/package-root
    install_packages lintian
    make_installed_root "$root" python3-pytest
    say "lintian"
    lintian --allow-root --fail-on error,warning --tag-display-limit 0 "$root/subdevsim.deb"
    cp "$parts"/{package-checks,demo-walk} "$root/usr/local/bin/"
    cp "$repo/tests/packaging/pytest/test_devices.py" "$root/tmp/"
    in_root "$root" package-checks
    rm -rf "$root"
}

cmd_test-service() {
    (($# == 0)) || bad_usage
    local root=$build/service-root
    make_installed_root "$root" systemd udev kmod
    cmd_build service_client
    cp "$parts/service-checks" "$build/tests/service_client" "$root/usr/local/bin/"
    (cmd_guest -- "$parts/service-boot" "$root")
    rm -rf "$root"
}
