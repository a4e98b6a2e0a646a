"""One test's daemon, and what the test can tell it."""

import ctypes
import json
import os
import signal
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .command import command_path

_PR_SET_PDEATHSIG = 1
_SECONDS_TO_STOP = 30

Word = str | os.PathLike[str]


class SubdevsimError(Exception):
    """subdevsim refused a command, or its daemon failed."""


def _spec(text: str, keys: Mapping[str, object]) -> str:
    """Joins a SPEC as the command line takes it, and more keys."""
    parts = [text] if text else []
    for key, value in keys.items():
        word = ("on" if value else "off") if isinstance(value, bool) else str(value)
        if "," in word or '"' in word:
            word = '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'
        parts.append(f"{key}={word}")
    return ",".join(parts)


def _as_list(words: str | Sequence[str]) -> list[str]:
    return [words] if isinstance(words, str) else list(words)


def _outside_environment() -> dict[str, str]:
    """subdevsim's own processes have to see the real /dev and /sys."""
    hidden = ("LD_PRELOAD", "SUBDEVSIM_SOCKET", "NOTIFY_SOCKET")
    return {name: value for name, value in os.environ.items() if name not in hidden}


class Devices:
    """The simulated devices of one test, which its process and all its children see."""

    def __init__(
        self,
        socket: str,
        folder: Path,
        /,
        *boards: Word,
        scene: str | Sequence[str] = (),
        fault: str | Sequence[str] = (),
        clock: str = "real",
        unplugged: bool = False,
        options: str | Sequence[str] = (),
    ) -> None:
        self.socket = socket
        self.trace_path = folder / "trace.jsonl"
        self._log_path = folder / "daemon.log"

        words: list[Word] = [command_path(), "serve", "--no-cuse", "--socket", socket]
        words += ["--trace", self.trace_path, "--clock", clock, *_as_list(options)]
        words += [f"--board={os.fspath(board)}" for board in boards]
        words += [f"--scene={spec}" for spec in _as_list(scene)]
        words += [f"--fault={spec}" for spec in _as_list(fault)]
        if unplugged:
            words.append("--unplugged")
        self._start(words)

    def scene(self, spec: str = "", **keys: object) -> None:
        """Changes what the sensors see: `scene(pattern="ball", stamp=True)`."""
        self.command("scene", _spec(spec, keys))

    def fault(self, spec: str = "", **keys: object) -> None:
        """Adds a fault: `fault(ioctl="STREAMON", errno="EIO", times=1)`."""
        self.command("fault", "add", _spec(spec, keys))

    def clear_faults(self) -> None:
        self.command("fault", "clear")

    def unplug(self, board: str | None = None) -> None:
        """Removes this board, or all."""
        self.command("unplug", *([] if board is None else [board]))

    def plug(self, board: str | None = None) -> None:
        """Brings this board back in its initial state, or all."""
        self.command("plug", *([] if board is None else [board]))

    def trace(self, **fields: object) -> list[dict[str, Any]]:
        """Returns the calls so far that have these values: `trace(ioctl="VIDIOC_S_FMT")`."""
        # What follows the last line break is a call that is still being written.
        *lines, _ = self.trace_path.read_bytes().split(b"\n")
        calls = (json.loads(line) for line in lines)
        return [call for call in calls if all(call[key] == fields[key] for key in fields)]

    def status(self) -> dict[str, Any]:
        """Returns what `subdevsim status --json` prints."""
        status: dict[str, Any] = json.loads(self.command("status", "--json"))
        return status

    def node(self, entity: str) -> str:
        """Returns the path of this entity's node, on the first board that has one."""
        boards = self.status()["boards"]
        nodes = [node for board in boards for node in board["nodes"] if node["entity"]]
        for node in nodes:
            if node["entity"] == entity:
                return str(node["path"])
        known = [node["entity"] for node in nodes]
        raise SubdevsimError(f"no entity {entity!r} has a node; these do: {known}")

    def wrap(self, *program: Word, intercept: str = "auto") -> list[Word]:
        """Returns a command line by which even a static or Go program sees the devices."""
        run = [command_path(), "run", "--socket", self.socket, "--intercept", intercept, "--"]
        return [*run, *program]

    def command(self, *words: Word) -> str:
        """Runs a command such as `explain` on this daemon, and returns its output."""
        done = subprocess.run(
            [command_path(), *words, "--socket", self.socket],
            env=_outside_environment(),
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != 0:
            raise SubdevsimError(done.stderr.strip())
        return done.stdout

    def close(self) -> None:
        """Stops the daemon, and raises if it did not end cleanly."""
        self._daemon.terminate()
        try:
            self._daemon.communicate(timeout=_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            self._daemon.kill()
            self._daemon.communicate()
        if self._daemon.returncode != 0:
            raise self._failure()

    def _start(self, words: Sequence[Word]) -> None:
        prctl = ctypes.CDLL(None).prctl
        with self._log_path.open("wb") as log:
            self._daemon = subprocess.Popen(
                words,
                env=_outside_environment(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                # Ctrl-C in a debugger spares the daemon, and the death of pytest does not.
                start_new_session=True,
                preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGTERM)),
            )
        if b"ready\n" not in (self._daemon.stdout or ()):
            self._daemon.communicate()
            raise self._failure()

    def _failure(self) -> SubdevsimError:
        log = self._log_path.read_text(errors="replace").strip()
        return SubdevsimError(f"the daemon ended with status {self._daemon.returncode}: {log}")
