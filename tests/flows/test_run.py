"""`fleetplan run` against the shared server."""

import logging
import shutil

import pandas as pd
import pytest
from prefect.client.schemas.filters import ArtifactFilter, FlowRunFilter, LogFilter

import fleetplan.models.stages.simulate
import fleetplan.models.stages.solve
from fleetplan.models.errors import NoPlanInTimeError, SolverError
from fleetplan.models.solution import Solution
from tests.airline import BEST_PLAN, BEST_PROFIT, BOOKINGS, computed, contents, edit, summary_of
from tests.processes import last_run, wait_for

LEG_STAGES = ["ingest", "network", "hubs", "solve", "simulate", "report"]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(server, cli, airline, out):
    def run(*flags, scenario=airline, expect=0):
        status, printed = cli("run", scenario, "--out", out, *flags)
        assert status == expect, printed
        assert "Traceback" not in printed
        return printed

    return run


def test_the_best_plan_is_written_and_the_same_input_recomputes_nothing(run, airline, out, tmp_path):
    assert "solve: done" in run()
    assert pd.read_csv(out / "assignment.csv").set_index("flight_id")["fleet"].to_dict() == BEST_PLAN
    assert summary_of(out)["profit"] == pytest.approx(BEST_PROFIT)
    assert computed(out) == LEG_STAGES

    shutil.rmtree(out)
    run(scenario=shutil.copytree(airline, tmp_path / "elsewhere" / "airline"))
    assert [stage["name"] for stage in summary_of(out)["stages"]] == LEG_STAGES
    assert computed(out) == []
    assert (out / "report.html").stat().st_size > 0


def test_only_what_a_change_touches_is_recomputed(run, airline, out):
    run()
    edit(airline / "products.csv", "P1,F1,100", "P1,F1,200")
    run()
    assert computed(out) == ["ingest", "solve", "simulate", "report"]
    assert summary_of(out)["profit"] == pytest.approx(BEST_PROFIT + 150 * 100)
    edit(airline / "scenario.toml", "time_limit = 20", "time_limit = 21")
    run()
    assert computed(out) == ["solve", "report"]  # the plan is the same, and so is its simulation
    run("--simulation-draws", 7)
    assert (computed(out), summary_of(out)["simulation"]["draws"]) == (["simulate", "report"], 7)
    run("--simulation-draws", 0)
    assert (computed(out), summary_of(out)["simulation"]) == (["report"], None)
    run("--refresh", "network")
    assert computed(out) == ["network"]


def test_the_default_is_nested_revenue_and_a_simulated_loss_is_a_warning(run, airline, out, server, monkeypatch):
    edit(airline / "scenario.toml", 'revenue = "leg"', "")
    assert "Simulated gain over the leg plan  0 (95% confidence: 0 to 0)" in run()
    assert summary_of(out)["nested_profit"] == summary_of(out)["profit"] == pytest.approx(BEST_PROFIT)
    run("--cuts", "tight")
    assert (summary_of(out)["settings"]["revenue"], summary_of(out)["nested_profit"]) == ("network", None)

    losing = summary_of(out)["simulation"] | {"gain_over_leg_plan": -50, "gain_over_leg_plan_interval": [-60, -40]}
    monkeypatch.setattr(fleetplan.models.stages.simulate, "simulate_plan", lambda *_, **__: losing)
    warning = "this plan earns 50 less than the leg plan"
    assert warning in run("--refresh", "simulate")
    assert warning in (out / "report.html").read_text()
    logs = LogFilter(flow_run_id={"any_": [last_run(server).id]}, level={"ge_": logging.WARNING})
    wait_for(lambda: any(warning in log.message for log in server.read_logs(logs)))


def test_a_file_that_is_not_read_can_still_be_a_fault(run, airline):
    run("--until", "ingest")
    (airline / "notes.txt").write_text("mine")
    assert "ingest: cached" in run("--until", "ingest")
    (airline / "booking.csv").write_text(BOOKINGS)
    assert "looks like bookings" in run("--until", "ingest")
    shutil.copy(airline / "fleets.csv", airline / "Fleets .csv")
    assert "more than one place" in run(expect=2)


def test_the_report_names_an_unused_file_without_a_new_reading(run, airline, out):
    run()
    (airline / "notes.txt").write_text("mine")
    assert "Not used: notes.txt" in run()
    assert computed(out) == ["report"]
    assert [entry["table"] for entry in summary_of(out)["reading"]] == ["flights", "fleets", "products", None]


def test_a_proven_shortage_of_aircraft_is_not_called_a_timeout(run, airline, monkeypatch):
    monkeypatch.setattr(fleetplan.models.stages.solve, "solve", raising(NoPlanInTimeError("Time ran out.")))
    edit(airline / "fleets.csv", "180,1", "180,0")
    assert "needs at least 2 aircraft" in run(expect=3)


def test_bookings_and_network_revenue_add_their_stages(run, airline, out):
    (airline / "bookings.csv").write_text(BOOKINGS)
    run("--revenue", "network")
    assert computed(out) == ["ingest", "unconstrain", "network", "hubs", "solve", "odfam", "simulate", "report"]
    assert summary_of(out)["profit"] == pytest.approx(summary_of(out)["network_profit"])
    assert summary_of(out)["profit"] > BEST_PROFIT  # P3's history shows more than its forecast of 40


def test_damaged_artifacts_are_recomputed(run, home, out):
    run()
    for number, file in enumerate(sorted(home.rglob("*.parquet"))):
        file.unlink() if number % 2 else file.write_bytes(file.read_bytes()[:100])
    run()
    assert computed(out)[:4] == LEG_STAGES[:4]
    assert summary_of(out)["profit"] == pytest.approx(BEST_PROFIT)


def test_until_writes_that_stages_tables_and_no_plan(run, out):
    run("--until", "network")
    assert [path.name for path in out.iterdir()] == ["until-network"]
    assert len(pd.read_parquet(out / "until-network" / "network.arcs.parquet")) == 8
    assert "stops before it" in run("--until", "network", "--refresh", "solve", expect=2)
    assert "skipped, as the scenario has no bookings" in run("--until", "unconstrain")
    run()
    assert computed(out) == ["hubs", "solve", "simulate", "report"]


def unbalanced_plan(*_, **__):
    return Solution(pd.DataFrame((BEST_PLAN | {"F1": "SMALL"}).items(), columns=["flight_id", "fleet"]), 0, 0, "fam", 0)


def raising(error):
    def solve(*_, **__):
        raise error

    return solve


@pytest.mark.parametrize(
    ("solve", "status", "message"),
    [
        (raising(NoPlanInTimeError("Time ran out.")), 4, "Time ran out."),
        (raising(SolverError("HiGHS failed.")), 1, "HiGHS failed."),
        (raising(ZeroDivisionError("a bug")), 1, "ZeroDivisionError: a bug"),
        (raising(KeyboardInterrupt()), 1, "Stopped."),
        (unbalanced_plan, 1, "The checker refused"),
    ],
)
def test_a_solve_that_fails_is_not_cached(run, out, monkeypatch, solve, status, message):
    with monkeypatch.context() as patch:
        patch.setattr(fleetplan.models.stages.solve, "solve", solve)
        assert message in run(expect=status)
    assert not out.exists()
    run()
    assert computed(out) == ["solve", "simulate", "report"]


@pytest.mark.parametrize(
    ("file", "old", "new", "status"), [("flights.csv", "08:00", "8 o'clock", 2), ("fleets.csv", "180,1", "180,0", 3)]
)
def test_no_plan_fails_the_flow_with_the_same_message_and_keeps_earlier_results(
    run, server, airline, out, file, old, new, status
):
    run()
    (out / "notes.txt").write_text("mine")
    before = contents(out)
    edit(airline / file, old, new)
    printed = run(expect=status)
    failed = last_run(server)
    assert (failed.state.is_failed(), failed.run_count) == (True, 1)
    assert printed.endswith(failed.state.message + "\n")
    assert contents(out) == before


def test_the_ui_gets_named_tasks_cached_states_progress_and_tables(run, server):
    run("--until", "network")
    run()
    ours = {"any_": [last_run(server).id]}

    def states():
        tasks = server.read_task_runs(flow_run_filter=FlowRunFilter(id=ours))
        return {task.name: task.state_name for task in tasks if task.state.is_final()}

    wait_for(lambda: len(states()) == len(LEG_STAGES))
    assert states() == dict(zip(LEG_STAGES, ["Cached"] * 2 + ["Completed"] * 4, strict=True))
    artifacts = {found.key: found for found in server.read_artifacts(artifact_filter=ArtifactFilter(flow_run_id=ours))}
    assert artifacts["solve-progress"].data == 100
    assert f"{BEST_PROFIT:,}" in artifacts["summary"].data
    assert "SMALL" in artifacts["fleet-use"].data
    wait_for(lambda: any("solve: done" in log.message for log in server.read_logs(LogFilter(flow_run_id=ours))))
