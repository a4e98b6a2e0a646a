"""report.py BUILD CLIENTS [GROUP...]: measures the rows of docs/performance.md beside their peers."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from frames import boards, frames, streams
from measuring import BUILD, PROBE, figures, milliseconds, missed, row, run, write_board

SYSCALLS = ("--intercept", "syscalls")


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


def guest() -> None:
    lines = [line.split() for line in (BUILD / "bench-guest.txt").read_text().splitlines()]
    cuse, null, board, module = (
        statistics.median(float(line[1]) for line in lines if line[:1] == [name])
        for name in ("cuse", "null", "board", "module"))
    row("G_FMT through CUSE, in the guest", f"{cuse:.0f} µs", f"an empty server, {null:.0f} µs",
        f"{cuse / null:.2f}x", "at most 1.2x", cuse / null <= 1.2)
    row("Bayer, debayer, scaler, in the guest", f"{board:.1f} fps", f"vimc, {module:.2f} fps",
        f"{board / module:.1f}x faster", "10x", board / module >= 10)


def commands() -> None:
    *ours_on_boards, peer = milliseconds(101, run("vimc") + ["true"], run("rpi5") + ["true"],
                                         ["umockdev-run", "--", "true"])
    for board, ours in zip(("vimc", "rpi5"), ours_on_boards):
        row(f"`run -b {board} -- true`", f"{ours:.1f} ms", f"`umockdev-run`, {peer:.1f} ms",
            f"{ours / peer:.2f}x", "at most 1x", ours <= peer)
    capture = ["v4l2-ctl", "--stream-mmap", "--stream-count", "1", "--silent"]
    ours, = milliseconds(9, run("imx219") + capture)
    row("start to first frame, `imx219` at 3280x2464", f"{ours:.0f} ms", "", "", "under 150 ms",
        ours < 150)
    runs = [milliseconds(15, run("scaling") + ["find", "/usr"], ["find", "/usr"]) for _ in range(3)]
    ours, peer = runs[0]
    ratios = [inside / outside for inside, outside in runs]
    row("`find /usr` under `run`", f"{ours:.0f} ms", f"without, {peer:.0f} ms",
        ", ".join(f"{ratio:.2f}x" for ratio in ratios), "at most 1.1x, three times", max(ratios) <= 1.1)
    ours, peer = milliseconds(3, run("scaling", *SYSCALLS) + ["find", "/usr"], ["find", "/usr"])
    row("the same with `--intercept syscalls`", f"{ours:.0f} ms", f"without, {peer:.0f} ms",
        f"{ours / peer:.1f}x", "", True)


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


GROUPS = {group.__name__: group
          for group in (frames, boards, streams, commands, ioctls, guest, idle, growth)}
wanted = sys.argv[3:] or list(GROUPS)
if unknown := [name for name in wanted if name not in GROUPS]:
    sys.exit(f"there is no group {unknown[0]!r}; the groups are {', '.join(GROUPS)}")
print("| what | subdevsim | beside | result | target |\n|---|---|---|---|---|")
for name, measure in GROUPS.items():
    if name in wanted:
        measure()
sys.exit(f"missed: {'; '.join(missed)}" if missed else 0)
