"""A pytest plug-in that gives each test fresh simulated cameras. See docs/ci.md."""

from collections.abc import Iterator

import pytest

from .devices import Devices, SubdevsimError
from .restart import Restarter, own_socket

__all__ = ["Devices", "SubdevsimError"]


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("subdevsim").addoption(
        "--subdevsim",
        action="store_true",
        help="start again under subdevsim at once, without waiting to see that a test needs it",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "subdevsim(*boards, scene=, fault=, clock=, unplugged=, options=): "
        "give the test these simulated devices",
    )
    config.pluginmanager.register(Restarter(config), "subdevsim-restarter")


def pytest_itemcollected(item: pytest.Item) -> None:
    """The marker alone is enough to get devices."""
    if isinstance(item, pytest.Function) and item.get_closest_marker("subdevsim"):
        # First, so that the test's other fixtures find the devices. The cases of a parametrized
        # test share the old list, and not all of them need have the marker.
        others = [name for name in item.fixturenames if name != "subdevsim"]
        item.fixturenames = ["subdevsim", "_subdevsim_socket", *others]


@pytest.fixture
def _subdevsim_socket() -> str:
    socket = own_socket()
    if socket is None:
        pytest.fail("this process cannot see simulated devices; give pytest --subdevsim", False)
    return socket


@pytest.fixture
def subdevsim(
    request: pytest.FixtureRequest,
    tmp_path_factory: pytest.TempPathFactory,
    _subdevsim_socket: str,
) -> Iterator[Devices]:
    """Fresh simulated devices, of the boards that the marker `subdevsim` names."""
    marker = request.node.get_closest_marker("subdevsim") or pytest.mark.subdevsim.mark
    folder = tmp_path_factory.mktemp("subdevsim")
    devices = Devices(_subdevsim_socket, folder, *marker.args, **marker.kwargs)
    yield devices
    devices.close()
