# shellcheck shell=bash
# The programs that people point at a webcam. They are Debian 12's, which run on the C and C++
# runtime of either host. Unpacked, they start none of the services that installing them would.
: "${cache:?}"

declare -A desktop_packages=(
    [desktop]="python3-opencv pipewire-bin wireplumber libcamera-ipa gstreamer1.0-tools
               gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-libcamera
               gstreamer1.0-pipewire"
    [apps]="chromium motion"
)
desktop_programs=(
    bin/{python3,pipewire,pw-dump,wireplumber,gst-launch-1.0,motion,zbarcam,qrencode}
    lib/chromium/chromium
)
desktop_skip='libc6|libgcc-s1|libstdc[+][+]6|libllvm.*|libz3.*|mesa-.*|libgl1-mesa-dri|systemd.*'
desktop_skip+='|lib(egl|glx)-mesa0|.*-icon-theme|(proj|gdal|poppler|xkb)-data|iso-codes|(lib)?perl.*'

# Prints the variables that lead the programs to their libraries, plug-ins and data in ./root.
desktop_environment() {
    local folder path='' usr=\$top/root/usr lib
    for folder in root/{usr/,}lib{,/*-linux-gnu*{,/pulseaudio,/blas,/lapack}}; do
        [[ ! -d $folder ]] || path+=${path:+:}\$top/$folder
    done
    lib=\$top/$(echo root/usr/lib/*-linux-gnu*)
    cat <<END
LD_LIBRARY_PATH=$path
PYTHONHOME=$usr
GST_PLUGIN_SYSTEM_PATH_1_0=$lib/gstreamer-1.0
GST_PLUGIN_SCANNER_1_0=$lib/gstreamer1.0/gstreamer-1.0/gst-plugin-scanner
GST_REGISTRY_1_0=\$top/gst-registry.bin
LIBCAMERA_IPA_MODULE_PATH=$lib/libcamera
LIBCAMERA_IPA_PROXY_PATH=$lib/libcamera
LIBCAMERA_IPA_CONFIG_PATH=$usr/share/libcamera/ipa
SPA_PLUGIN_DIR=$lib/spa-0.2
PIPEWIRE_MODULE_DIR=$lib/pipewire-0.3
PIPEWIRE_CONFIG_DIR=$usr/share/pipewire
WIREPLUMBER_MODULE_DIR=$lib/wireplumber-0.4
WIREPLUMBER_DATA_DIR=$usr/share/wireplumber
END
}

fill_desktop() {
    local program variables
    unpack_packages bookworm "$desktop_skip" "$@"
    mapfile -t variables < <(desktop_environment)
    mkdir bin
    for program in "${desktop_programs[@]}"; do
        [[ -e root/usr/$program ]] || continue
        {
            echo '#!/bin/sh'
            echo "top=\${0%/*}/.."
            printf 'export "%s"\n' "${variables[@]}"
            echo "exec \"\$top/root/usr/$program\" \"\$@\""
        } >"bin/${program##*/}"
    done
    chmod +x bin/*
}

# Prints the folder of the set NAME.
desktop_folder() {
    # shellcheck disable=SC2086  # a list of names
    cached "$1" "$desktop_skip ${desktop_programs[*]} $(declare -f desktop_environment)" \
        fill_desktop ${desktop_packages[$1]}
}
