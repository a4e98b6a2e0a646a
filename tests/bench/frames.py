"""The benchmark's rows for frames. In all of them, the picture changes with every frame."""

import functools
import os
import re
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measuring import (CLIENTS, PROBE, SCRATCH, Command, children_cpu_seconds, figures, row, run,
                       write_board)

BALL = ("--scene", "pattern=ball,stamp=on")
FREE = ("--clock", "free")
HD = "width=1920,height=1080"
VIDEO_FRAMES = 30
# In /proc/PID/stat, counted from the field after the name.
OWN_TIMES, CHILDRENS_TIMES = slice(11, 13), slice(13, 15)


@dataclass
class Usage:
    """What the daemon used while a script ran under it, and what the script printed."""
    cpu_seconds: float
    script_cpu_seconds: float
    peak_mib: float
    output: str


def seconds_in(stat: str, fields: slice) -> float:
    return sum(map(int, stat.rpartition(")")[2].split()[fields])) / os.sysconf("SC_CLK_TCK")


def usage_under(daemon: Command, script: str, *arguments: str) -> Usage:
    report = Path(SCRATCH.name, "usage")
    # The shell's parent is the daemon.
    script += f"; cat /proc/$PPID/stat /proc/$$/stat /proc/$PPID/status >{report}"
    output = subprocess.run(daemon + ["sh", "-ec", script, *arguments], check=True, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    daemon_stat, shell_stat, *status = report.read_text().splitlines()
    peak_kib = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return Usage(seconds_in(daemon_stat, OWN_TIMES), seconds_in(shell_stat, CHILDRENS_TIMES),
                 peak_kib / 1024, output)


@functools.cache
def video() -> str:
    """A second of 1080p30, with noise like a camera's, so that no part of it stands still."""
    path = str(Path(SCRATCH.name, "video.y4m"))
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i",
                    "testsrc2=size=1920x1080:rate=30,noise=alls=6:allf=t",
                    "-frames:v", str(VIDEO_FRAMES), "-pix_fmt", "yuv420p", path], check=True)
    return path


def video_scene() -> tuple[str, str]:
    return "--scene", f"file={video()}"


def beside_memcpy(what: str, daemon: Command, set_up: str, frame_bytes: int, least: float) -> None:
    stream = daemon + ["sh", "-ec", f'{set_up}; "$0" stream 1 - /dev/video0', PROBE]
    turns = [(figures(stream)[0], figures([PROBE, "memcpy", "1", str(frame_bytes)])[0])
             for _ in range(5)]
    ours, peer = (statistics.median(rates) for rates in zip(*turns))
    row(what, f"{ours:.0f} fps", f"memcpy, {peer:.0f} fps", f"{ours / peer:.2f}x",
        f"at least {least}x", ours / peer >= least)


def mjpeg() -> None:
    loops = 5
    count = loops * VIDEO_FRAMES
    frames_file = Path(SCRATCH.name, "frames.mjpeg")
    ours = usage_under(run("webcam", *video_scene()),
                       f"v4l2-ctl -v {HD},pixelformat=MJPG -p 30 --stream-mmap"
                       f' --stream-count {count} --stream-to "$0"', str(frames_file)).cpu_seconds
    our_size = frames_file.stat().st_size

    def encode(quality: int) -> tuple[int, float]:
        before = children_cpu_seconds()
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-threads", "1", "-filter_threads", "1",
                        "-stream_loop", str(loops - 1), "-i", video(), "-threads", "1",
                        "-q:v", str(quality), "-f", "mjpeg", frames_file], check=True)
        return frames_file.stat().st_size, children_cpu_seconds() - before

    size, peer = min(map(encode, (2, 3, 4)), key=lambda result: abs(result[0] - our_size))
    row("`webcam`, 1080p30 MJPEG from a Y4M file",
        f"{ours / count * 1000:.1f} ms, {our_size / count / 1024:.0f} KiB",
        f"ffmpeg, {peer / count * 1000:.1f} ms, {size / count / 1024:.0f} KiB",
        f"{ours / peer:.2f}x", "at most 1x", ours <= peer)


def isp_pass() -> None:
    jobs = 200
    raw = str(Path(SCRATCH.name, "frames.raw"))
    usage_under(run("rpi4", *FREE, *video_scene()),
                """sensor='"imx219 10-0010":0'; media-ctl -V "$sensor [fmt:SRGGB10/1920x1080]"; """
                f'v4l2-ctl -v {HD},pixelformat=pRAA --stream-mmap --stream-count 4 --stream-to "$0"', raw)
    isp = (f"v4l2-ctl -d13 --set-fmt-video-out {HD},pixelformat=pRAA; "
           f"v4l2-ctl -d14 -v {HD},pixelformat=NV12; "
           f'"$0" isp {jobs} "$1" /dev/video13 /dev/video14 /dev/video16')

    def cam_seconds(stream: str) -> float:
        return usage_under(run("imx219", *FREE, *video_scene()), f'"$0" -c1 -C{jobs} -s {stream}',
                           str(CLIENTS / "trixie-backports/bin/cam")).script_cpu_seconds

    def turn() -> tuple[float, float]:
        software_isp = cam_seconds(f"{HD},pixelformat=XRGB8888") - cam_seconds(f"{HD},role=raw")
        return (usage_under(run("rpi4"), isp, PROBE, raw).cpu_seconds / jobs * 1000,
                software_isp / jobs * 1000)

    ours, peer = (statistics.median(times) for times in zip(*(turn() for _ in range(3))))
    row("one ISP pass, 1080p Bayer to NV12 with statistics", f"{ours:.1f} ms",
        f"libcamera's software ISP, {peer:.1f} ms", f"{ours / peer:.2f}x", "at most 1x", ours <= peer)


def frames() -> None:
    beside_memcpy("`webcam`, 1080p YUYV, ball and stamp", run("webcam", *FREE, *BALL),
                  f"v4l2-ctl -v {HD},pixelformat=YUYV", 1920 * 1080 * 2, 0.4)
    board = write_board("rgb", """
entities:
  - {name: Sensor, type: sensor, format: RGB888_1X24/1920x1080}
  - {name: Capture, type: capture, format: RGB3/1920x1080}
links: [{from: "Sensor:0", to: "Capture:0", flags: [enabled]}]
""")
    beside_memcpy("1080p RGB24, sensor to capture, ball and stamp", run(board, *FREE, *BALL), ":",
                  1920 * 1080 * 3, 0.5)
    mjpeg()
    isp_pass()
    stream = str(Path(__file__).with_name("vimc-stream"))
    ours = figures(run("vimc", *FREE, *BALL) + [stream, PROBE, "3"])[0]
    row("`vimc`: Bayer, debayer, scaler", f"{ours:.0f} fps", "", "", "120 fps", ours >= 120)


def stolen_seconds() -> float:
    """How long a hypervisor has kept this machine's cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def under_cam(board: str, suite: str, set_up: str = ":", options: str = "") -> None:
    daemon = run(board, *video_scene())
    stolen = -stolen_seconds()
    usage = usage_under(daemon,
                        f'{set_up}; timeout --foreground --preserve-status -s INT 63 "$0" -c1 -C'
                        f" -s role=video,{HD},pixelformat=NV12 {options}",
                        str(CLIENTS / suite / "bin/cam"))
    stolen += stolen_seconds()
    times = [float(time) for time in re.findall(r"^([\d.]+) .* seq: ", usage.output, re.MULTILINE)]
    seconds = times[-1] - times[0]
    # libcamera chooses the rate. A late frame moves all later ones, so lost time counts as frames.
    period = statistics.median(later - earlier for earlier, later in zip(times, times[1:]))
    dropped = max(0, round(seconds / period) - (len(times) - 1))
    cores = usage.cpu_seconds / seconds
    row(f"`{board}` under `cam`, 1080p, 60 s",
        f"{1 / period:.1f} fps, {dropped} dropped", f"steal time, {stolen:.1f} s",
        f"{cores:.2f} cores, {usage.peak_mib:.0f} MiB",
        "30 fps, none, 0.7 cores, 150 MiB",
        1 / period > 29.9 and seconds > 60 and dropped == 0 and cores < 0.7 and usage.peak_mib < 150)


def boards() -> None:
    for board in ("rpi4", "rpi5"):
        under_cam(board, "trixie-backports-arm64")
    script = Path(SCRATCH.name, "rate.yaml")
    script.write_text("frames:\n  - 0:\n      FrameDurationLimits: [33333, 33333]\n")
    # libcamera 0.7 reckons the blanking from the mode that it finds at its start.
    under_cam("rk3399", "trixie-backports-arm64",
              """media-ctl -V '"imx219 4-0010":0 [fmt:SRGGB10_1X10/1920x1080]'""", f"--script {script}")
    # With the board's own imx219, libcamera takes a mode that cannot give 30 fps. It never sets the
    # rate of an IPU3's sensor.
    under_cam("ipu3:imx708", "trixie-backports",
              "v4l2-ctl -d $(media-ctl -e imx708) -c vertical_blanking=1198")


def streams() -> None:
    before = children_cpu_seconds()
    nodes = [f"/dev/video{number}" for number in range(4)]
    rate, lost = figures(run("serdes", *BALL) + [PROBE, "stream", "60", "-", *nodes])
    cores = (children_cpu_seconds() - before) / 60
    row("four 1080p `serdes` streams, ball and stamp, 60 s", f"{rate / 4:.1f} fps each", "",
        f"{lost:.0f} dropped, {cores:.2f} cores", "none, under one core",
        lost == 0 and rate / 4 > 29.9 and cores < 1)
