"""End to end: real servers, the `prefect` command, and a schedule that fires."""

import re
import signal
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.schedules import IntervalSchedule

from fleetplan.data.store.dated_runs import dated_runs
from fleetplan.tasks.names import STAGE_NAMES
from tests.airline import computed
from tests.processes import Command, is_alive, prefect, wait_for

pytestmark = pytest.mark.services

WATCH = ("--watch", "--watch-interval", 1)


def test_serve_runs_the_nightly_flow_a_stage_and_its_schedule_then_stops(airline, home, tmp_path, monkeypatch):
    runs = tmp_path / "runs"
    monkeypatch.setenv("PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS", "1")
    arguments = "serve", airline, "--out", runs, "--port", 0, "--cron", "0 0 29 2 *"
    with Command(tmp_path / "log", "fleetplan", *arguments) as service:
        service.wait_to_print("Prefect UI: http://127.0.0.1:")
        api_url = re.search(r"PREFECT_API_URL=(\S+)", service.printed)[1]
        monkeypatch.setenv("PREFECT_API_URL", api_url)

        prefect("deployment", "run", "fleetplan/nightly", *WATCH)
        prefect("deployment", "run", "fleetplan/solve", *WATCH)
        assert len(dated_runs(runs)) == 1

        with SyncPrefectClient(api_url) as client:
            assert {found.name for found in client.read_deployments()} == {"nightly", *STAGE_NAMES}
            nightly = client.read_deployment_by_name("fleetplan/nightly")
            assert nightly.schedules[0].schedule.cron == "0 0 29 2 *"
            soon = IntervalSchedule(interval=timedelta(days=1), anchor_date=datetime.now(UTC) + timedelta(seconds=6))
            client.update_deployment_schedule(nightly.id, nightly.schedules[0].id, schedule=soon)
            client.resume_deployment(nightly.id)
            wait_for(lambda: any(run.auto_scheduled and run.state.is_completed() for run in client.read_flow_runs()))
        assert computed(runs / "latest") == ["report"]  # of the plan that the solve deployment made

        children = service.process.children(recursive=True)
        service.process.send_signal(signal.SIGTERM)
        assert service.process.wait(60) == 0
        wait_for(lambda: not any(map(is_alive, children)), 10)
        assert "Traceback" not in service.printed


def test_prefect_deploy_and_a_process_worker(server, airline, home, tmp_path, monkeypatch):
    monkeypatch.setenv("FLEETPLAN_SCENARIO", str(airline))
    monkeypatch.setenv("PREFECT_WORKER_QUERY_SECONDS", "1")
    start = "worker", "start", "--pool", "fleetplan", "--type", "process"
    with Command(tmp_path / "log", "prefect", *start, cwd=tmp_path):
        wait_for(server.read_work_pools)
        prefect("--no-prompt", "deploy", "--all", cwd=Path(__file__).parents[2])
        assert {found.name for found in server.read_deployments()} == {"nightly", *STAGE_NAMES}
        prefect("deployment", "run", "fleetplan/nightly", *WATCH)
    assert (home / "runs" / "airline" / "latest" / "assignment.csv").exists()
