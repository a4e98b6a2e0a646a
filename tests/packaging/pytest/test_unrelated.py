"""A project that knows nothing of subdevsim, though it uses the name."""

from pathlib import Path

import pytest


@pytest.fixture
def subdevsim() -> None:
    pass


def test_library_is_not_loaded(subdevsim: None) -> None:
    assert "libsubdevsim-preload" not in Path("/proc/self/maps").read_text()
