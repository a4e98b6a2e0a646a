"""`subdevsim run -- pytest`, with a fixture of the user's own in place of the plug-in's."""

import subprocess

import pytest


def subdevsim(*words: str) -> None:
    subprocess.run(["subdevsim", *words], check=True)


@pytest.fixture(autouse=True)
def fresh_devices() -> None:
    subdevsim("fault", "clear")
    subdevsim("unplug")
    subdevsim("plug")


@pytest.mark.parametrize("turn", [1, 2])
def test_reports_a_broken_camera(turn: int) -> None:
    with open("/dev/video0", "rb", buffering=0) as capture:
        assert capture.read(16)
        subdevsim("fault", "add", "ioctl=read,errno=EIO")
        with pytest.raises(OSError, match="Input/output error"):
            capture.read(16)
