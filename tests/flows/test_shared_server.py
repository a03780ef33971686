"""Services side by side on one server, and what becomes of a night whose process is killed."""

import json
import re

import pytest
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.states import Cancelling

from fleetplan.data.synthetic import generate, write_scenario
from fleetplan.flows.server import embedded_server
from tests.flows.listener import listening
from tests.processes import Command, wait_for

pytestmark = pytest.mark.services

READY = "Ctrl-C stops"


@pytest.fixture
def client(home, monkeypatch):
    """Of a server that no other test leaves deployments on."""
    (home / "prefect").mkdir(parents=True)
    with embedded_server(ui_port=0) as server:
        server.wait_until_ready()
        monkeypatch.setenv("PREFECT_API_URL", server.api_url)
        with temporary_settings({PREFECT_API_URL: server.api_url}), get_client(sync_client=True) as client:
            yield client


def test_services_share_a_server_and_a_killed_night_is_ended_and_told(client, airline, tmp_path, monkeypatch):
    hard, runs = tmp_path / "hard", tmp_path / "runs"
    write_scenario(generate("us7", size=0.7, booked_products=0), hard)

    def serve(log, scenario, *flags):
        return Command(tmp_path / log, "fleetplan", "serve", scenario, "--cron", "0 0 29 2 *", *flags)

    def start(deployment):
        return client.create_flow_run_from_deployment(client.read_deployment_by_name(f"fleetplan/{deployment}").id)

    def solve_state(run):
        tasks = client.read_task_runs(flow_run_filter=FlowRunFilter(id={"any_": [run.id]}))
        return {task.name: task.state_name for task in tasks}.get("solve")

    with listening() as listener:
        slow = "--out", runs, "--revenue", "leg", "--time-limit", 3600, "--gap", 0, "--threads", 1
        slow += "--notify", listener.block
        with serve("first", hard, *slow) as first:
            first.wait_to_print(READY)
            live = start("nightly")
            wait_for(lambda: solve_state(live) == "Running")

            with monkeypatch.context() as elsewhere:
                elsewhere.setenv("FLEETPLAN_HOME", str(tmp_path / "other-home"))
                with serve("refused", airline) as refused:
                    assert refused.process.wait(120) == 1
                assert "already being served" in refused.printed
            with serve("named", airline, "--name", "north") as named:
                named.wait_to_print(READY)
                start("north-nightly")
                named.wait_to_print("north-nightly: Completed")
                assert re.search(r"Results are in \S+/runs/north/.*Proven gap: 0%", named.printed, re.DOTALL)
            assert client.read_flow_run(live.id).state_name == "Running"
            assert client.read_deployment_by_name("fleetplan/nightly").parameters["scenario"] == str(hard)

            for process in first.process.children(recursive=True):
                process.kill()
            first.wait_to_print("nightly: Crashed")
            wait_for(lambda: listener.received)
            assert solve_state(live) == "Crashed"

            cut_off = start("nightly")
            wait_for(lambda: solve_state(cut_off) == "Running")
            first.process.suspend()  # as in a power cut, the service does not see its run end

        with serve("again", hard, *slow) as again:
            again.wait_to_print("nightly: Crashed")
            assert solve_state(cut_off) == "Crashed"
            assert json.loads((runs / "status.json").read_text())["flow_run"] == str(cut_off.id)

            cancelled = start("nightly")
            wait_for(lambda: solve_state(cancelled) == "Running")
            client.set_flow_run_state(cancelled.id, Cancelling())
            again.wait_to_print("nightly: Cancelled")
            wait_for(lambda: len(listener.received) > 2)
        subjects = [f"fleetplan {status}: hard" for status in ("crashed", "crashed", "cancelled")]
        assert [post["subject"] for post in listener.received] == subjects
