"""report.py BUILD GUEST-FIGURES: measures each row of docs/performance.md beside its peer."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

Command = list[str]

BUILD = Path(sys.argv[1])
SUBDEVSIM = str(BUILD / "bin/subdevsim")
PROBE = str(BUILD / "tests/bench/bench_probe")
SCRATCH = tempfile.TemporaryDirectory()
missed: list[str] = []
SYSCALLS = ("--intercept", "syscalls")


def run(board: str, *options: str) -> Command:
    return [SUBDEVSIM, "run", "-b", board, *options, "--"]


def figures(command: Command) -> list[float]:
    return [float(word) for word in subprocess.check_output(command).split()]


def milliseconds(rounds: int, *commands: Command) -> list[float]:
    """The median time of each command. They take turns, so that noise hits all alike."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, own in zip(commands, times):
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            own.append((time.perf_counter() - start) * 1000)
    return [statistics.median(own) for own in times]


def row(what: str, ours: str, peer: str, result: str, target: str, holds: bool) -> None:
    print(f"| {what} | {ours} | {peer} | {result} | {target}{'' if holds else ': MISSED'} |", flush=True)
    if not holds:
        missed.append(what)


def write_board(name: str, body: str) -> str:
    path = Path(SCRATCH.name, f"{name}.yaml")
    path.write_text("version: 1\n" + body)
    return str(path)


def ioctls() -> None:
    client = [PROBE, "g-fmt", "2", "1", "/dev/v4l-subdev0"]
    umockdev = ["umockdev-wrapper", str(BUILD / "tests/bench/bench_umockdev")]
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    for what, pin, options, least in (("G_FMT under `run`", [], (), 30),
                                      ("the same on one core", one_core, (), 3),
                                      ("G_FMT with `--intercept syscalls`", [], SYSCALLS, 10)):
        ours, peer = (figures(pin + host + client)[0] for host in (run("scaling", *options), umockdev))
        row(what, f"{ours:.1f} µs", f"umockdev, {peer:.0f} µs", f"{peer / ours:.1f}x faster",
            f"{least}x", peer / ours >= least)
    bare = figures(run("scaling", *SYSCALLS) + [PROBE, "trap", "2"])[0]
    row("a trapped call that is only passed on", f"{bare:.1f} µs", "", "", "", True)


def in_guest() -> None:
    lines = [line.split() for line in Path(sys.argv[2]).read_text().splitlines()]
    cuse, null, board, module = (
        statistics.median(float(line[1]) for line in lines if line[:1] == [name])
        for name in ("cuse", "null", "board", "module"))
    row("G_FMT through CUSE, in the guest", f"{cuse:.0f} µs", f"an empty server, {null:.0f} µs",
        f"{cuse / null:.2f}x", "at most 1.2x", cuse / null <= 1.2)
    row("Bayer, debayer, scaler, in the guest", f"{board:.1f} fps", f"vimc, {module:.2f} fps",
        f"{board / module:.1f}x faster", "10x", board / module >= 10)


def commands() -> None:
    ours, peer = milliseconds(41, run("vimc") + ["true"], ["umockdev-run", "--", "true"])
    row("`run -b vimc -- true`", f"{ours:.1f} ms", f"`umockdev-run`, {peer:.1f} ms",
        f"{ours / peer:.2f}x", "at most 1.5x", ours / peer <= 1.5)
    ours, peer = milliseconds(9, run("scaling") + ["find", "/usr"], ["find", "/usr"])
    row("`find /usr` under `run`", f"{ours:.0f} ms", f"without, {peer:.0f} ms",
        f"{ours / peer:.2f}x", "at most 1.1x", ours / peer <= 1.1)
    ours, peer = milliseconds(3, run("scaling", *SYSCALLS) + ["find", "/usr"], ["find", "/usr"])
    row("the same with `--intercept syscalls`", f"{ours:.0f} ms", f"without, {peer:.0f} ms",
        f"{ours / peer:.1f}x", "", True)


def frames() -> None:
    board = write_board("rgb", """
entities:
  - {name: Sensor, type: sensor, format: RGB888_1X24/1920x1080}
  - {name: Capture, type: capture, format: RGB3/1920x1080}
links: [{from: "Sensor:0", to: "Capture:0", flags: [enabled]}]
""")
    ours = figures(run(board, "--clock", "free") + [PROBE, "stream", "3", "-", "/dev/video0"])[0]
    peer = figures([PROBE, "memcpy", "3", str(1920 * 1080 * 3)])[0]
    row("1080p RGB24, sensor to capture", f"{ours:.0f} fps", f"memcpy, {peer:.0f} fps",
        f"{ours / peer:.2f}x", "at least 0.5x", ours / peer >= 0.5)
    stream = str(Path(__file__).with_name("vimc-stream"))
    ours = figures(run("vimc", "--clock", "free") + [stream, PROBE, "3"])[0]
    row("Bayer, debayer, scaler", f"{ours:.0f} fps", "", "", "120 fps", ours >= 120)


def four_streams() -> None:
    def cpu_seconds() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = cpu_seconds()
    nodes = [f"/dev/video{number}" for number in range(4)]
    rate, lost = figures(run("serdes") + [PROBE, "stream", "60", "-", *nodes])
    cores = (cpu_seconds() - before) / 60
    row("four 1080p `serdes` streams, 60 s", f"{rate / 4:.1f} fps each", "",
        f"{lost:.0f} dropped, {cores:.2f} cores", "none, under one core",
        lost == 0 and rate / 4 > 29.9 and cores < 1)


def idle() -> None:
    with subprocess.Popen(run("vimc") + ["sleep", "7"]) as daemon:
        def total(field: str, pattern: str) -> int:
            return sum(int(line.split()[1]) for path in Path(f"/proc/{daemon.pid}").glob(pattern)
                       for line in path.read_text().splitlines() if field in line)

        time.sleep(1)
        before = total("ctxt_switches", "task/*/status")
        time.sleep(5)
        wakeups = total("ctxt_switches", "task/*/status") - before
        memory = total("VmRSS", "status") / 1024
    row("idle daemon, 5 s", f"{wakeups} wake-ups, {memory:.1f} MiB", "", "",
        "none, under 10 MiB", wakeups == 0 and memory < 10)


def growth() -> None:
    def costs(count: int) -> list[float]:
        board = write_board(f"sensors-{count}", "entities:\n" + "".join(
            f"  - {{name: S{i}, type: sensor, format: RGB888_1X24/640x480}}\n" for i in range(count)))
        nodes = [f"/dev/v4l-subdev{number}" for number in range(count)]
        calls = [PROBE, "g-fmt", "1", str(count)]
        return [figures(run("scaling") + calls + nodes[:1])[0], figures(run(board) + calls + nodes)[0],
                milliseconds(5, run(board) + ["true"])[0]]

    print("\n| cost | with 100 | with 1,000 | growth |\n|---|---|---|---|")
    names = ("G_FMT among open files, µs", "G_FMT among entities, µs", "`run -- true` with entities, ms")
    for name, few, many in zip(names, costs(100), costs(1000)):
        print(f"| {name} | {few:.1f} | {many:.1f} | {many / few:.1f}x |")


print("| what | subdevsim | beside | result | target |\n|---|---|---|---|---|")
for measure in (ioctls, in_guest, commands, frames, four_streams, idle, growth):
    measure()
sys.exit(f"missed: {'; '.join(missed)}" if missed else 0)
