"""Two workers of pytest-xdist run this test at the same time."""

import os
import time
from pathlib import Path

from pytest_subdevsim import Devices


def meet(place: str, worker: str) -> None:
    Path(f"{place}-{worker}").touch()
    deadline = time.monotonic() + 60
    while len(list(Path().glob(f"{place}-*"))) < 2:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_one_worker_unplugs(subdevsim: Devices, worker_id: str) -> None:
    meet("started", worker_id)
    if worker_id == "gw0":
        subdevsim.unplug()
    meet("unplugged", worker_id)
    assert os.path.exists("/dev/video0") == (worker_id != "gw0")
    meet("looked", worker_id)
