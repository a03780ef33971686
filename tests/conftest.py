"""Tests never touch the user's FLEETPLAN_HOME or Prefect server, and those that need a server share one."""

import gc
import os
import tempfile

import pytest

from fleetplan.flows.environment import prepare_prefect

_HOME = tempfile.TemporaryDirectory(prefix="fleetplan-tests-")
for _name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[_name]
os.environ |= {"FLEETPLAN_HOME": _HOME.name, "PREFECT_SERVER_EPHEMERAL_ENABLED": "false"}
os.environ["PREFECT_PROFILES_PATH"] = f"{_HOME.name}/profiles.toml"
prepare_prefect()
# As the command line does: idle BLAS threads spin, and the collector scans the libraries over and over.
os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


def pytest_unconfigure():
    _HOME.cleanup()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared_server" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("server"))


@pytest.fixture(scope="session")
def shared_server():
    """The API address of a real server with its scheduler."""
    from fleetplan.flows.server import embedded_server, send_last_records

    with embedded_server(ui_port=0) as server:
        server.wait_until_ready()
        yield server.api_url
        send_last_records()


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty FLEETPLAN_HOME."""
    monkeypatch.setenv("FLEETPLAN_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def server(shared_server, home, monkeypatch):
    """A client of the shared server, which this process and its children use, with an empty cache."""
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    monkeypatch.setenv("PREFECT_API_URL", shared_server)
    with temporary_settings({PREFECT_API_URL: shared_server}), get_client(sync_client=True) as client:
        yield client


@pytest.fixture
def airline(tmp_path):
    """A scenario folder whose best plan is known: see tests/airline.py."""
    from tests.airline import write_airline

    return write_airline(tmp_path / "airline")


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, and gives its exit status and all that it printed."""
    from fleetplan.cli import exit_status

    def run(*arguments):
        status = exit_status([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run
