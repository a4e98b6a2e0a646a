"""Each of these has to fail, and to say why."""

import os

import pytest


@pytest.mark.subdevsim("no-such-board")
def test_unknown_board() -> None:
    pass


@pytest.mark.subdevsim(scenery="pattern=ball")
def test_unknown_keyword() -> None:
    pass


@pytest.mark.subdevsim("webcam")
def test_plain_failure() -> None:
    assert os.path.exists("/dev/video9")
