"""Which Prefect server a command uses, and what it says when that one refuses it."""

import os
import socket
import subprocess
import sys

import pytest

from fleetplan.flows.server import embedded_server
from tests.processes import last_run


@pytest.fixture
def as_user(tmp_path, home):
    """Runs Python as someone whose only Prefect settings are the given profile."""

    def run(profile, *arguments, **variables):
        (tmp_path / ".prefect").mkdir(exist_ok=True)
        lines = ['active = "mine"', "[profiles.mine]", *(f'{name} = "{value}"' for name, value in profile.items())]
        (tmp_path / ".prefect" / "profiles.toml").write_text("\n".join(lines))
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        environment |= {"HOME": str(tmp_path)} | variables
        command = [sys.executable, "-P", *map(str, arguments)]
        return subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=240)

    return run


def test_the_variable_comes_before_the_profile_and_an_idle_local_port_is_passed_over(as_user):
    ask = "-c", "from fleetplan.flows.server import existing_server; print(existing_server())"
    with socket.create_server(("127.0.0.1", 0)) as listening:
        url = f"http://127.0.0.1:{listening.getsockname()[1]}/api"
        profile = {"PREFECT_API_URL": url}
        assert as_user(profile, *ask).stdout == f"{url}\n"
        assert as_user(profile, *ask, PREFECT_API_URL=f"{url}/other").stdout == f"{url}/other\n"
        assert as_user(profile, *ask, PREFECT_API_URL="").stdout == "None\n"
    assert as_user(profile, *ask).stdout == "None\n"


@pytest.mark.services
def test_a_run_is_recorded_on_the_profiles_server_or_else_on_its_own(as_user, server, airline):
    run = "-m", "fleetplan", "run", airline, "--until", "ingest", "--out"
    profile = {"PREFECT_API_URL": os.environ["PREFECT_API_URL"]}
    assert "Runs are recorded there" in as_user(profile, *run, "shared").stderr
    assert as_user(profile, *run, "embedded", PREFECT_API_URL="").returncode == 0
    assert last_run(server).parameters["out"].endswith("shared")


@pytest.mark.services
def test_a_server_with_a_password(as_user, airline, home, monkeypatch):
    monkeypatch.setenv("PREFECT_SERVER_API_AUTH_STRING", "planner:for-this-test")
    (home / "prefect").mkdir(parents=True)
    run = "-m", "fleetplan", "run", airline, "--until", "ingest", "--out", "out"
    with embedded_server(None) as server:
        refused = as_user({"PREFECT_API_URL": server.api_url}, *run)
        assert (refused.returncode, "refused the login. Set PREFECT_API_AUTH_STRING" in refused.stderr) == (1, True)
        allowed = as_user({"PREFECT_API_URL": server.api_url, "PREFECT_API_AUTH_STRING": "planner:for-this-test"}, *run)
        assert allowed.returncode == 0, allowed.stderr
