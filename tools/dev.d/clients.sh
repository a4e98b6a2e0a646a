# shellcheck shell=bash
# Unmodified clients from several Debian suites, each runnable on any supported host.
: "${cache:?}"

client_suites=(bookworm trixie trixie-backports)
declare -A client_packages=(
    [bookworm]="v4l-utils libcamera-tools libcamera-ipa"
    [trixie]="v4l-utils libcamera-tools libcamera-ipa linux-libc-dev yavta ffmpeg
              gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good"
    [trixie-backports]="libcamera-tools libcamera-ipa"
)
arm64_suites=(trixie-arm64 trixie-backports-arm64)
declare -A arm64_packages=(
    [trixie-arm64]="v4l-utils libcamera-tools libcamera-ipa base-files dash coreutils"
    [trixie-backports-arm64]="libcamera-tools libcamera-ipa base-files"
)
client_programs=(
    media-ctl v4l2-ctl v4l2-compliance cam lc-compliance yavta ffmpeg gst-launch-1.0 gst-inspect-1.0
)
# Only windows need these, and they are most of the download.
client_skip='libqt.*|libllvm.*|libz3.*|mesa-.*|libgl1-mesa-dri|lib(egl|glx)-mesa0|fonts-.*|xkb-data'

# write_wrapper WRAPPER PROGRAM [VARIABLE=VALUE...]
# The libraries go to the loader, not into the environment, so that child processes keep their own.
write_wrapper() {
    local wrapper=$1 program=$2 loader path='' folder
    shift 2
    for folder in root/{usr/,}lib/*-linux-gnu*{,/pulseaudio,/blas,/lapack,/libproxy}; do
        [[ ! -d $folder ]] || path+=${path:+:}\$top/$folder
    done
    loader=$(find root -name 'ld-linux*.so.*' -type f -printf "\$top/%p" -quit)
    {
        echo '#!/bin/sh'
        echo "top=\${0%/*}/.."
        (($# == 0)) || printf 'export "%s"\n' "$@"
        echo "exec \"${loader:-/usr/bin/ld.so}\" --library-path \"$path\" \"\$top/$program\" \"\$@\""
    } >"$wrapper"
    chmod +x "$wrapper"
}

# Prints the variables that lead PROGRAM to its plug-ins in ./root.
client_environment() {
    case $1 in
        cam | lc-compliance)
            find root -name ipa_vimc.so -printf "LIBCAMERA_IPA_MODULE_PATH=\$top/%h\n"
            echo "LIBCAMERA_IPA_CONFIG_PATH=\$top/root/usr/share/libcamera/ipa"
            echo "LIBCAMERA_IPA_PROXY_PATH=\$top/libexec"
            ;;
        gst-*)
            find root -name libgstcoreelements.so -printf "GST_PLUGIN_SYSTEM_PATH_1_0=\$top/%h\n"
            echo "GST_PLUGIN_SCANNER_1_0=\$top/libexec/gst-plugin-scanner"
            echo "GST_REGISTRY_1_0=\$top/gst-registry.bin"
            ;;
    esac
}

fill_clients() {
    local suite=$1 skip=$client_skip program variables
    shift
    # A preloaded library built on Debian 13 may need symbols that Debian 12's libc lacks. The
    # host's runtime is never older than bookworm's, so it serves both.
    [[ $suite != bookworm ]] || skip+='|libc6|libgcc-s1|libstdc[+][+]6'
    unpack_packages "$suite" "$skip" "$@"

    mkdir bin libexec
    for program in "${client_programs[@]}"; do
        [[ -e root/usr/bin/$program ]] || continue
        mapfile -t variables < <(client_environment "$program")
        write_wrapper "bin/$program" "root/usr/bin/$program" "${variables[@]}"
    done
    # The clients start these themselves, and they need the same loader.
    while read -r program; do
        write_wrapper "libexec/${program##*/}" "$program"
    done < <(find root -type f \( -name '*_ipa_proxy' -o -name gst-plugin-scanner \))
}

# client_folder NAME SUITE PACKAGE...
client_folder() {
    local recipe
    recipe="$client_skip ${client_programs[*]} $(declare -f write_wrapper client_environment)"
    cached "$1" "$recipe" fill_clients "${@:2}"
}

# The wrappers join the daemon around them, with the subdevsim whose library is preloaded there.
fill_arm64_clients() {
    local program
    unpack_packages "$@"
    mkdir bin
    for program in "${client_programs[@]}"; do
        [[ -e root/usr/bin/$program ]] || continue
        install /dev/stdin "bin/$program" <<'END'
#!/bin/sh
library=$(realpath "${LD_PRELOAD##*:}") && [ "$SUBDEVSIM_SOCKET" ] ||
    { echo "$0 works only inside subdevsim run" >&2 && exit 125; }
# The library's folder may be lib, lib64 or lib/TRIPLET.
prefix=${library%/*}
until [ -z "$prefix" ] || [ -x "$prefix/bin/subdevsim" ]; do prefix=${prefix%/*}; done
exec "$prefix/bin/subdevsim" run --socket "$SUBDEVSIM_SOCKET" \
    --sysroot "${0%/*}/../root" -- "/usr/bin/${0##*/}" "$@"
END
    done
}

arm64_client_folder() {
    # shellcheck disable=SC2086  # a list of names
    cached "$1" "${client_programs[*]}" fill_arm64_clients "$1" "$client_skip" ${arm64_packages[$1]}
}

# What makes programs that bypass the library, and a sandbox. They run with the host's libraries.
# Debian 12's Go is the last whose standard library comes compiled.
fill_toolbox() {
    unpack_packages bookworm 'lib.*|gcc-.*' golang-1.19-go busybox-static bubblewrap
    rm -rf root/usr/share/go-1.19/{api,misc,test,src/cmd} root/usr/lib/go-1.19/pkg/*_{race,dynlink}
    mkdir bin
    ln -s ../root/usr/lib/go-1.19/bin/go ../root/bin/busybox ../root/usr/bin/bwrap bin/
}

cmd_clients() {
    local suite folder link
    (($#)) || set -- "${client_suites[@]}" "${arm64_suites[@]}" desktop toolbox
    for suite; do
        if [[ -v client_packages[$suite] ]]; then
            # shellcheck disable=SC2086  # a list of names
            folder=$(client_folder "$suite" "$suite" ${client_packages[$suite]})
        elif [[ -v arm64_packages[$suite] ]]; then
            folder=$(arm64_client_folder "$suite")
        elif [[ -v desktop_packages[$suite] ]]; then
            folder=$(desktop_folder "$suite")
        elif [[ $suite == toolbox ]]; then
            folder=$(cached toolbox '' fill_toolbox)
        else
            die "no suite \"$suite\"; try ${client_suites[*]} ${arm64_suites[*]} desktop toolbox apps"
        fi
        link=$cache/clients/$suite
        mkdir -p "$cache/clients"
        [[ $link -ef $folder ]] || ln -sfn "../store/${folder##*/}" "$link"
    done
    echo "$cache/clients"
}
