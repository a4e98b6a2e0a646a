"""What the benchmark's rows share: commands, clocks and the table."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

Command = list[str]

BUILD = Path(sys.argv[1])
CLIENTS = Path(sys.argv[2])
SUBDEVSIM = str(BUILD / "bin/subdevsim")
PROBE = str(BUILD / "tests/bench/bench_probe")
SCRATCH = tempfile.TemporaryDirectory()
missed: list[str] = []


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
            subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
            own.append((time.perf_counter() - start) * 1000)
    return [statistics.median(own) for own in times]


def children_cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def row(what: str, ours: str, peer: str, result: str, target: str, holds: bool) -> None:
    print(f"| {what} | {ours} | {peer} | {result} | {target}{'' if holds else ': MISSED'} |", flush=True)
    if not holds:
        missed.append(what)


def write_board(name: str, body: str) -> str:
    path = Path(SCRATCH.name, f"{name}.yaml")
    path.write_text("version: 1\n" + body)
    return str(path)
