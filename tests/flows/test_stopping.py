"""Signals, cancellation, kill -9 and runs side by side. benchmarks/pipeline.py times the stopping."""

import signal
import subprocess
import sys

import pytest
from prefect.client.schemas.filters import FlowRunFilter
from prefect.states import Cancelling

from fleetplan.data.synthetic import generate, write_scenario
from tests.airline import BEST_PROFIT, summary_of
from tests.processes import Command, is_alive, last_run, wait_for


@pytest.fixture(scope="module")
def hard_scenario(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hard") / "airline"
    write_scenario(generate("us7", size=0.25, booked_products=0), folder)
    return folder


@pytest.fixture
def long_run(hard_scenario, tmp_path):
    """Starts a run that would take ten minutes, and returns once it is searching."""

    def start():
        flags = "--out", tmp_path / "out", "--time-limit", 600, "--gap", 0, "--threads", 1
        command = Command(tmp_path / "log", "fleetplan", "run", hard_scenario, *flags)
        command.wait_to_print(" s  ")
        return command

    return start


def assert_only_finished_stages_are_cached(home):
    assert {file.name.partition("-")[0] for file in home.glob("cache/records/*")} == {"ingest", "network", "hubs"}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, "cancel"])
def test_a_solve_can_be_stopped(server, long_run, home, tmp_path, how):
    with long_run() as run:
        flow_run = last_run(server)
        server.set_flow_run_state(flow_run.id, Cancelling()) if how == "cancel" else run.process.send_signal(how)
        assert run.process.wait(60) == 1
    assert "Traceback" not in run.printed
    assert server.read_flow_run(flow_run.id).state_name == ("Cancelled" if how == "cancel" else "Crashed")
    assert not (tmp_path / "out").exists()
    assert_only_finished_stages_are_cached(home)


def test_a_signal_ends_a_process_that_is_stuck_in_native_code():
    program = (
        "import hashlib, os, signal, threading\n"
        "from fleetplan.flows.stopping import stopping_promptly\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()\n"
        "with stopping_promptly(0.1):\n"
        "    hashlib.pbkdf2_hmac('sha512', b'', b'', 2**31 - 1)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (1, "Stopped before the run had wound down.\n")


@pytest.mark.services
def test_after_kill_9_on_first_use_two_runs_at_once_both_succeed(airline, home, tmp_path):
    def start(name):
        return Command(tmp_path / f"{name}.log", "fleetplan", "run", airline, "--out", tmp_path / name)

    with start("killed") as killed:
        wait_for((home / "prefect" / "prefect.db").exists)  # half made
        children = killed.process.children(recursive=True)
        killed.process.kill()
    assert children
    wait_for(lambda: not any(map(is_alive, children)), 30)

    with start("first") as first, start("second") as second:
        assert (first.process.wait(240), second.process.wait(240)) == (0, 0), first.printed + second.printed
    for name, run in {"first": first, "second": second}.items():
        assert summary_of(tmp_path / name)["profit"] == pytest.approx(BEST_PROFIT)
        assert run.printed.startswith("ingest: ")
        assert "Traceback" not in run.printed


def test_after_kill_9_in_a_solve_the_finished_stages_are_reused_and_the_next_run_ends_it(
    server, long_run, hard_scenario, cli, home, tmp_path
):
    def states():
        tasks = server.read_task_runs(flow_run_filter=FlowRunFilter(id={"any_": [killed.id]}))
        return {task.name: task.state_name for task in tasks} | {"flow": server.read_flow_run(killed.id).state_name}

    with long_run() as run:
        killed = last_run(server)
        wait_for(lambda: states().get("solve") == "Running")
        assert cli("run", hard_scenario, "--out", tmp_path / "out", "--until", "ingest")[0] == 0
        assert states()["flow"] == "Running"
        run.process.kill()
    assert_only_finished_stages_are_cached(home)
    status, printed = cli("run", hard_scenario, "--out", tmp_path / "out", "--until", "hubs")
    assert (status, printed.count(": cached")) == (0, 3)
    assert [name for name, state in states().items() if state == "Crashed"] == ["solve", "flow"]
    assert list(home.glob("running/*")) == []
