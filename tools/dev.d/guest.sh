# shellcheck shell=bash
# A virtual machine that sees the host's files through a kernel that has CUSE.
: "${parts:?}" "${build:?}"

guest_packages=(qemu-system-x86 kmod zstd)

# Leaves ./vmlinux. QEMU boots it directly, which spares an emulated CPU the decompression.
extract_kernel() {
    local image=$1 sectors offset length
    # The fields setup_sects, payload_offset and payload_length of the x86 boot header.
    sectors=$(od -An -tu1 -j $((0x1f1)) -N1 "$image")
    read -r offset length < <(od -An -tu4 -j $((0x248)) -N8 "$image")
    # The payload ends with its unpacked size, which is no part of the stream.
    dd if="$image" iflag=skip_bytes,count_bytes bs=1M status=none \
        skip=$(((sectors + 1) * 512 + offset)) count=$((length - 4)) | zstd -qd >vmlinux
}

make_initramfs() {
    local version=$1 module
    mkdir -p initramfs/{bin,modules}
    cp root/usr/bin/busybox initramfs/bin/
    install "$parts/guest-init" initramfs/init
    # udmabuf is built in.
    modprobe -d root/usr -S "$version" -C /dev/null --show-depends \
        -a virtio_pci virtio_console 9pnet_virtio 9p overlay cuse |
        awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
        while read -r module; do
            root/usr/bin/busybox xzcat "$module" >"initramfs/modules/$(basename "$module" .xz)"
            basename "$module" .xz
        done >initramfs/modules/order
    (cd initramfs && find . | bin/busybox cpio -o -H newc) >initramfs.cpio
}

# The kernel is Debian 13's on every host, so that all test the same thing.
fill_guest() {
    local version modules
    PATH+=:/usr/sbin
    # Installing a kernel needs an initramfs generator and its tools; booting it here does not.
    unpack_packages trixie 'initramfs-.*|dracut.*|klibc.*|lib.*|udev|systemd.*' "$@"
    version=$(ls root/usr/lib/modules)
    modules=root/usr/lib/modules/$version/kernel
    # depmod reads every module, and these are most of them.
    rm -rf "$modules"/drivers/{net,gpu,scsi,infiniband,iio,staging,comedi} "$modules"/sound/{pci,soc}
    depmod -b root/usr "$version"
    extract_kernel "root/boot/vmlinuz-$version"
    make_initramfs "$version"
    mv root/usr/lib/modules .
    rm -rf root initramfs
}

guest_folder() {
    cached guest "$(declare -f extract_kernel make_initramfs && cat "$parts/guest-init")" \
        fill_guest linux-image-amd64 busybox-static
}

# write_job IMAGE CMD...: prints the settings that guest-job reads.
write_job() {
    local name variables=("PATH=$PATH:/usr/sbin" HOME=/root LANG=C.UTF-8)
    for name in $(compgen -e); do
        [[ $name != CI && $name != SUBDEVSIM_* ]] || variables+=("$name=${!name}")
    done
    printf 'modules=%q\nshare=%q\nfolder=%q\n' "$1/modules" "$build/guest-share" "$PWD"
    shift
    echo "variables=(${variables[*]@Q})"
    echo "command=(${*@Q})"
}

# Inside another virtual machine, /dev/kvm can open and yet never get a guest going. With no root to
# mount, the kernel panics within a second or two, which ends QEMU.
kvm_boots() {
    [[ -c /dev/kvm ]] && timeout --foreground --kill-after=1 4 qemu-system-x86_64 -accel kvm \
        -cpu max -smp 2 -m 512M -nodefaults -display none -no-reboot -kernel "$1/vmlinux" \
        -append 'console=ttyS0 panic=-1' -serial stdio </dev/null 2>&1 | grep 'mount root' >/dev/null
}

# run_qemu IMAGE JOB SECONDS
run_qemu() {
    local image=$1 job=$2 seconds=$3
    # With a thread per CPU, one can run stale code while the kernel patches itself, and panic.
    local accel=tcg,thread=single
    local export=local,security_model=none,multidevs=remap share=$build/guest-share
    if kvm_boots "$image"; then accel=kvm; fi
    # QEMU reads a doubled comma in a path as a comma.
    exec timeout --foreground --kill-after=5 "$seconds" qemu-system-x86_64 \
        -accel "$accel" -cpu max -smp 2 -m 3G -nodefaults -display none -no-reboot \
        -kernel "$image/vmlinux" -initrd "$image/initramfs.cpio" \
        -append 'console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests no_timer_check' \
        -serial "file:$job/console" \
        -virtfs "$export,mount_tag=host,path=/,readonly=on" \
        -virtfs "$export,mount_tag=job,path=${job//,/,,}" \
        -virtfs "$export,mount_tag=share,path=${share//,/,,}" \
        -device virtio-serial-pci,max_ports=3 \
        -chardev file,id=out,path="${job//,/,,}/out" -device virtserialport,chardev=out,nr=1 \
        -chardev file,id=err,path="${job//,/,,}/err" -device virtserialport,chardev=err,nr=2
}

# Exits as CMD did, with 124 after a timeout, or with 125 if the guest itself failed.
cmd_guest() {
    [[ ${1-} != -- ]] || shift
    (($#)) || bad_usage
    [[ $HOSTTYPE == x86_64 ]] || die "the guest runs the host's programs, so it needs an x86-64 host"
    local image qemu status=0 seconds=${SUBDEVSIM_GUEST_TIMEOUT:-900}
    install_packages "${guest_packages[@]}"
    image=$(guest_folder)

    mkdir -p "$build/guest-share"
    job=$(mktemp -d)
    trap 'jobs -p | xargs -r kill 2>/dev/null || true; rm -rf "$job"' EXIT
    write_job "$image" "$@" >"$job/settings"
    cp "$parts/guest-job" "$job/"

    # Output passes through files: QEMU drops what a slow pipe has not taken by power-off.
    touch "$job"/{out,err,console}
    run_qemu "$image" "$job" "$seconds" &>"$job/qemu" &
    qemu=$!
    tail -c +1 -f -s 0.1 --pid="$qemu" "$job/out" &
    tail -c +1 -f -s 0.1 --pid="$qemu" "$job/err" >&2 &
    wait "$qemu" || status=$?
    wait

    [[ ! -s $job/status ]] || exit "$(<"$job/status")"
    tail -qn 40 "$job/qemu" "$job/console" >&2 || true
    if ((status == 124)); then
        say "the guest was stopped after $seconds s; SUBDEVSIM_GUEST_TIMEOUT sets the limit"
        exit 124
    fi
    say "the guest stopped before the command finished"
    exit 125
}
