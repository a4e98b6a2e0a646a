# shellcheck shell=bash
# Whole applications on the webcam board. They are too large a download for `tools/dev test`.
: "${build:?}" "${parts:?}" "${cache:?}"

app_checks=(chromium motion zbar)

# watch_app LOG COUNT PATTERN SCENE COMMAND...
# Runs COMMAND on a webcam until COUNT lines of its output match PATTERN, and fails if they have not
# when it ends, or after a minute.
watch_app() {
    local log=$1 count=$2 pattern=$3 scene=$4 app
    shift 4
    : >"$log"
    timeout --kill-after=10 60 "$app_runner" run -b webcam --scene "$scene" -- "$@" >>"$log" 2>&1 &
    app=$!
    while kill -0 "$app" 2>/dev/null && (($(grep -Ec "$pattern" "$log") < count)); do sleep 0.2; done
    kill "$app" 2>/dev/null || true
    wait "$app" || true
    (($(grep -Ec "$pattern" "$log") >= count))
}

check_chromium() {
    local flags=(
        --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --user-data-dir="$HOME/profile"
        --no-proxy-server --host-resolver-rules='MAP * ~NOTFOUND' --enable-logging=stderr
        --use-fake-ui-for-media-stream # It grants the permission; the camera is still V4L2's.
    )
    ((EUID != 0)) || flags+=(--no-sandbox)
    watch_app chromium.log 1 'camera: ' pattern=ball \
        "$apps/chromium" "${flags[@]}" "file://$parts/camera.html"
    grep -Eq 'camera: Simulated Webcam.* gives 1280x720, unscaled and moving' chromium.log
}

# It has to report the ball, and nothing in the seconds that four snapshots of a still picture take.
# The ball covers about 5000 pixels, so a change of the whole picture does not count.
check_motion() {
    cat >motion.conf <<END
video_device /dev/video0
width 640
height 480
framerate 15
target_dir .
movie_output off
picture_output off
webcontrol_port 0
stream_port 0
snapshot_interval 1
snapshot_filename snapshot-%S
on_picture_save echo saved %f
on_motion_detected echo moved %D pixels
END
    local motion=("$apps/motion" -n -c motion.conf)
    watch_app motion-still.log 4 '^saved ' pattern=chart "${motion[@]}" &&
        ! grep -q '^moved ' motion-still.log &&
        watch_app motion.log 1 '^moved [0-9]{4} pixels' pattern=ball "${motion[@]}"
}

# This is Debian 13's, because Debian 12's crashes without a display, whatever the camera.
fill_zbar() {
    local program
    unpack_packages trixie "${client_skip:?}" zbar-tools qrencode
    mkdir bin
    for program in zbarcam qrencode; do write_wrapper "bin/$program" "root/usr/bin/$program"; done
}

check_zbar() {
    local text="subdevsim $RANDOM"
    # The camera shows only the middle of a square picture, so the code needs a wide margin.
    "$zbar/qrencode" --size=12 --margin=20 --output='a code.png' "$text" || return
    watch_app zbar.log 1 '^QR-Code:' 'file=a code.png' \
        "$zbar/zbarcam" --nodisplay --nodbus --oneshot
    grep -qx "QR-Code:$text" zbar.log
}

cmd_test-apps() (
    (($#)) || set -- "${app_checks[@]}"
    for name; do
        [[ " ${app_checks[*]} " == *" $name "* ]] || die "no check \"$name\"; try ${app_checks[*]}"
    done
    [[ ${SUBDEVSIM_TEST_COMMAND-} ]] || cmd_build subdevsim
    app_runner=$(realpath "${SUBDEVSIM_TEST_COMMAND:-$build/bin/subdevsim}")
    apps=$(cmd_clients apps)/apps/bin
    zbar=$(cached zbar "$client_skip $(declare -f write_wrapper)" fill_zbar)/bin
    logs=$build/apps
    rm -rf "$logs"
    mkdir -p "$logs"
    cd "$logs" || exit

    # The programs find neither the user's settings nor the desktop's services.
    HOME=$(mktemp -d)
    trap 'rm -rf "$HOME"' EXIT
    export XDG_{RUNTIME_DIR,CONFIG_HOME,CACHE_HOME}="$HOME"
    export DBUS_{SESSION,SYSTEM}_BUS_ADDRESS="unix:path=$HOME/no-bus"
    unset DISPLAY WAYLAND_DISPLAY

    failed=0
    for name; do
        if "check_$name"; then
            say "$name: passed"
        else
            say "$name: FAILED; see $logs"
            failed=1
        fi
    done
    exit "$failed"
)
