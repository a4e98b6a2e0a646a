"""What the fixture and the marker offer."""

import errno
import fcntl
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from pytest_subdevsim import Devices, SubdevsimError

VIDIOC_QUERYCAP = 0x80685600


def driver_of(fd: int) -> str:
    return fcntl.ioctl(fd, VIDIOC_QUERYCAP, bytes(104))[:16].rstrip(b"\0").decode()


def scene_of(devices: Devices) -> dict[str, object]:
    entities = devices.status()["boards"][0]["entities"]
    return next(entity["scene"] for entity in entities if entity.get("scene"))


@pytest.fixture
def camera() -> Iterator[int]:
    fd = os.open("/dev/video0", os.O_RDWR)
    yield fd
    os.close(fd)


@pytest.mark.parametrize(
    "driver",
    [
        pytest.param("uvcvideo", marks=pytest.mark.subdevsim("webcam")),
        pytest.param("vimc", marks=pytest.mark.subdevsim("vimc")),
    ],
)
def test_marker_chooses_the_board(camera: int, driver: str) -> None:
    assert driver_of(camera) == driver


def test_no_devices_without_asking() -> None:
    assert not os.path.exists("/dev/media0")


@pytest.mark.parametrize("turn", [1, 2])
def test_devices_are_fresh(subdevsim: Devices, turn: int) -> None:
    assert subdevsim.status()["boards"][0]["name"] == "scaling"
    assert os.path.exists("/dev/media0")
    assert subdevsim.command("fault", "list") == ""
    assert scene_of(subdevsim)["pattern"] == "chart"
    subdevsim.fault(errno="EIO")
    subdevsim.scene(pattern="red")
    subdevsim.unplug()


@pytest.mark.subdevsim("webcam", "imx219")
def test_children_see_the_devices(subdevsim: Devices) -> None:
    listing = subprocess.check_output("ls /dev/media?", shell=True, text=True)
    assert listing.split() == ["/dev/media0", "/dev/media1"]
    bare = {"PATH": os.defpath}
    assert subprocess.run(["test", "-c", "/dev/media1"], env=bare).returncode == 1
    assert subprocess.run(subdevsim.wrap("test", "-c", "/dev/media1"), env=bare).returncode == 0


@pytest.mark.subdevsim("imx219")
def test_node_of_an_entity(subdevsim: Devices) -> None:
    assert subdevsim.node("Lens") == "/dev/v4l-subdev2"
    with pytest.raises(SubdevsimError, match="CSI-2 RX"):
        subdevsim.node("Flash")


@pytest.mark.subdevsim(scene="pattern=black", clock="free")
def test_scenes_reach_the_frames(subdevsim: Devices) -> None:
    def mean_of_a_frame() -> float:
        with open(subdevsim.node("Capture"), "rb", buffering=0) as capture:
            samples = capture.read(1 << 20)[::101]
        return sum(samples) / len(samples)

    assert mean_of_a_frame() < 32
    subdevsim.scene(pattern="white")
    assert mean_of_a_frame() > 128


@pytest.mark.subdevsim("webcam")
def test_scene_keys(subdevsim: Devices, tmp_path: Path) -> None:
    video = tmp_path / 'a "b",light=1.y4m'
    video.write_bytes(b"YUV4MPEG2 W16 H16 F30:1\nFRAME\n" + bytes(384))
    subdevsim.scene("light=50", file=video, stamp=True)
    scene = scene_of(subdevsim)
    assert (scene["file"], scene["stamp"], scene["light"]) == (str(video), True, 50)
    with pytest.raises(SubdevsimError, match="plaid"):
        subdevsim.scene(pattern="plaid")


@pytest.mark.subdevsim("webcam", fault="ioctl=QUERYCAP,errno=EBUSY,times=1")
def test_faults_and_the_trace(subdevsim: Devices, camera: int) -> None:
    subdevsim.fault(ioctl="QUERYCAP", errno="EIO")
    for code in (errno.EBUSY, errno.EIO):
        with pytest.raises(OSError) as refusal:
            driver_of(camera)
        assert refusal.value.errno == code
    subdevsim.clear_faults()
    assert driver_of(camera) == "uvcvideo"
    assert [call["errno"] for call in subdevsim.trace()] == ["EBUSY", "EIO", None]
    assert [call["pid"] for call in subdevsim.trace(errno="EIO")] == [os.getpid()]


@pytest.mark.subdevsim("webcam", "imx219")
def test_hot_plug(subdevsim: Devices, camera: int) -> None:
    subdevsim.unplug("webcam")
    with pytest.raises(OSError, match="No such device"):
        driver_of(camera)
    assert not os.path.exists("/dev/video0") and os.path.exists("/dev/media1")
    subdevsim.plug("webcam")
    assert os.path.exists("/dev/video0")


@pytest.mark.subdevsim("webcam", unplugged=True)
def test_starting_unplugged(subdevsim: Devices) -> None:
    assert not os.path.exists("/dev/video0")
    subdevsim.plug()
    assert os.path.exists("/dev/video0")


@pytest.mark.subdevsim(options=["--board", "hdmi"])
def test_more_options(subdevsim: Devices) -> None:
    assert subdevsim.status()["boards"][0]["name"] == "hdmi"


def test_explain(subdevsim: Devices) -> None:
    assert "would start" in subdevsim.command("explain")
