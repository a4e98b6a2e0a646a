"""Starts pytest again under `subdevsim run`, so that a test's own code sees the devices.

A process can only be given the preloaded library when it starts, and the library then keeps to one
socket. So each process gets a socket's path of its own, at which one daemon follows another. The
plug-in is loaded into every pytest on the machine, and must leave alone those that do not use it.
"""

import os
import shlex
import sys
from pathlib import Path
from typing import Any, NoReturn

import pytest

from .command import command_path

# The path is in the private folder of `run`, which removes it at the end. Tests without devices
# would set off the warnings about programs that cannot see any, so those are turned off.
_WITH_OWN_SOCKET = [
    "/bin/sh",
    "-c",
    'SUBDEVSIM_SOCKET="${SUBDEVSIM_SOCKET%/*}/pytest-$$" SUBDEVSIM_WATCHER= exec "$@"',
    "sh",
]

# The state before any conftest.py could change it, or a test could fork.
_FIRST_ENVIRONMENT = dict(os.environ)
_FIRST_PID = os.getpid()


def own_socket() -> str | None:
    """Returns where this process looks for a daemon, if no other process has that place."""
    socket = _FIRST_ENVIRONMENT.get("SUBDEVSIM_SOCKET", "")
    return socket if socket.endswith(f"/pytest-{_FIRST_PID}") else None


def _is_whole_program() -> bool:
    """A program that merely calls pytest.main() may not be fit to run twice."""
    program = Path(sys.argv[0])
    name = program.parent.name if program.name == "__main__.py" else program.name
    return name in ("pytest", "pytest-3", "py.test", "py.test-3")


class Restarter:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._is_worker = hasattr(config, "workerinput")
        self._may_restart = own_socket() is None and _is_whole_program()

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        if self._config.getoption("subdevsim") and own_socket() is None and not self._is_worker:
            self._restart()

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        names = (getattr(item, "fixturenames", ()) for item in session.items)
        if self._config.option.collectonly or not any("_subdevsim_socket" in n for n in names):
            return
        if self._is_worker:
            worker: Any = self._config
            if worker.workerinput.get("subdevsim_may_restart"):
                worker.workeroutput["subdevsim_restart"] = True
                pytest.exit("starting again under subdevsim")
        elif self._may_restart:
            self._restart()

    # Under pytest-xdist only the workers collect, and only the controller can restart them.

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["subdevsim_may_restart"] = self._may_restart

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        if getattr(node, "workeroutput", {}).get("subdevsim_restart"):
            node.nodemanager.teardown_nodes()
            self._restart()

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_setupnodes(self, specs: list[Any]) -> None:
        for spec in specs:
            if spec.popen and own_socket() is not None:
                python = spec.python or shlex.quote(sys.executable)
                spec.python = f"{shlex.join(_WITH_OWN_SOCKET)} {python}"

    def _restart(self) -> NoReturn:
        capture = self._config.pluginmanager.get_plugin("capturemanager")
        if capture is not None:
            capture.stop_global_capturing()
        if self._config.option.verbose >= 0:
            print("\nsubdevsim: starting pytest again, with access to simulated devices")
        sys.stdout.flush()
        sys.stderr.flush()
        os.chdir(self._config.invocation_params.dir)
        run = [command_path(), "run", "--unplugged", "--intercept", "library", "--"]
        python = [sys.executable, *sys.orig_argv[1:]]
        os.execve(run[0], [*run, *_WITH_OWN_SOCKET, *python], _FIRST_ENVIRONMENT)
