"""Nights that nobody watches: who is told, what is held back, and why the plan moved."""

import json
import shutil

import pandas as pd
import pytest
from prefect.blocks.notifications import SlackWebhook
from prefect.client.schemas.filters import LogFilter

import fleetplan.models.stages.solve
from fleetplan.data.store.dated_runs import dated_runs
from fleetplan.flows.plan import plan
from tests.airline import BEST_PLAN, BEST_PROFIT, computed, edit, summary_of
from tests.flows.listener import listening
from tests.processes import wait_for


@pytest.fixture
def runs(tmp_path):
    return tmp_path / "runs"


@pytest.fixture
def listener(server):
    with listening() as listener:
        yield listener


@pytest.fixture
def night(listener, airline, runs):
    def run(**parameters):
        return plan(str(airline), str(runs), **{"notify": [listener.block]} | parameters, return_state=True)

    return run


def status_of(runs):
    return json.loads((runs / "status.json").read_text())


def log_of(server, state):
    def whole():
        logs = server.read_logs(LogFilter(flow_run_id={"any_": [state.state_details.flow_run_id]}))
        return any(log.message.startswith("Finished") and not log.task_run_id for log in logs) and logs

    return "\n".join(log.message for log in wait_for(whole))


def test_success_and_failure_are_in_the_status_file_and_are_sent(night, server, airline, runs, listener, monkeypatch):
    night()
    good = dated_runs(runs)[0].name
    assert [status_of(runs)[key] for key in ("status", "folder", "latest")] == ["succeeded", good, good]
    assert f"{BEST_PROFIT:,}\nProven gap: 0%" in listener.received[0]["body"]

    night(until="solve")
    with monkeypatch.context() as patch:
        patch.setattr(fleetplan.models.stages.solve, "solve", lambda *_, **__: 1 / 0)
        night(refresh=["solve"])
    edit(airline / "fleets.csv", "180", "<!channel> [x](y) @here")
    failed = night()
    assert [status_of(runs)[key] for key in ("status", "message", "latest")] == ["failed", failed.message, good]
    subjects = [f"fleetplan {status}: airline" for status in ("succeeded", "failed", "failed")]
    assert [post["subject"] for post in listener.received] == subjects
    assert "ZeroDivisionError" in listener.received[1]["body"]
    body = listener.received[2]["body"]
    assert "fleets.csv, row 2" in body
    assert [markup for markup in ("<!channel>", "](", "@here") if markup in failed.message and markup not in body] == [
        "<!channel>",
        "](",
        "@here",
    ]
    assert log_of(server, failed).count("fleets.csv, row 2") == 1


def test_a_notification_that_fails_costs_neither_the_night_nor_the_others(night, server, listener):
    SlackWebhook(url=f"json://{listener.address}/private-token").save("by-apprise", overwrite=True)
    listener.status = 400
    state = night(notify=["slack-webhook/none", "misspelt", listener.block, "slack-webhook/by-apprise"])
    assert (state.is_completed(), len(listener.received)) == (True, 2)
    log = log_of(server, state)
    assert (log.count("was not sent"), "private-token" in log) == (4, False)


def test_a_broken_feed_is_held_until_it_is_accepted(night, cli, airline, runs, listener):
    night()
    assert cli("accept", runs)[0] == 2
    edit(airline / "products.csv", "P2,F2,100,150,0\n", "")
    for _ in range(2):  # the second is set against the last good night too
        state = night()
        assert (state.name, state.is_failed(), status_of(runs)["status"]) == ("Held", True, "held")
    good, _, held = dated_runs(runs)
    assert (runs / "latest").resolve() == good
    assert "Demand fell by 39.5%, from 380 to 230" in (held / "held.txt").read_text()
    assert f"fleetplan accept {held}" in listener.received[-1]["body"]

    status, printed = cli("accept", runs)
    assert (status, "Proven gap" in printed) == (0, True)
    assert ((runs / "latest").resolve(), status_of(runs)["status"]) == (held, "accepted")
    assert night().is_completed()


@pytest.mark.parametrize("kept_its_inputs", [True, False])
def test_new_data_and_a_new_plan_are_told_apart(night, airline, runs, kept_its_inputs):
    night()
    if not kept_its_inputs:  # as in the first release
        shutil.rmtree(runs / "latest" / "inputs")
    edit(airline / "products.csv", ",40,", ",175,")
    night(settings={"seed": 1})
    since = summary_of(runs / "latest")["since_previous"]
    assert [(change["column"], change["rows"]) for change in since["inputs"]] == [("demand_mean", 2), ("seed", 1)]
    # The small aircraft fills its 10 empty seats. The swap then carries 25 more than the big one did.
    assert (since["change_from_inputs"], since["change_from_plan"]) == pytest.approx((2 * 10 * 100, 2 * 25 * 100))
    report = (runs / "latest" / "report.html").read_text()
    assert "+2,000 from new inputs" in report
    assert "Their total went from 80 to 350" in report
    assert ("kept no copy" in report) != kept_its_inputs


def test_a_kept_plan_has_tonights_bound_and_is_then_cached(night, airline, runs):
    night()
    edit(airline / "products.csv", ",40,", ",151,")
    for _ in range(3):
        night(settings={"min_gain_per_change": 60})
        summary = summary_of(runs / "latest")
        assert pd.read_csv(runs / "latest" / "assignment.csv").set_index("flight_id")["fleet"].to_dict() == BEST_PLAN
        assert (summary["status"], summary["since_previous"]["kept"]) == ("feasible", "previous")
        assert (summary["profit"], summary["bound"]) == pytest.approx((24_000, 24_200))
    assert computed(runs / "latest") == []
    night(settings={"min_gain_per_change": 40})
    assert summary_of(runs / "latest")["since_previous"]["flights_changed"] == 4
    assert "solve" not in computed(runs / "latest")
