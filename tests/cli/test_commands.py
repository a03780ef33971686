"""The commands that need no server."""

import json
import socket
import subprocess
import sys
from typing import get_args

import pandas as pd
import pytest

from fleetplan.cli.scenarios import SHAPES
from fleetplan.data.synthetic import Shape
from tests.airline import BEST_PLAN, BEST_PROFIT, BOOKINGS, edit, summary_of
from tests.processes import Command


@pytest.fixture
def evaluate(cli, airline, tmp_path):
    def evaluate(*flags, plan=BEST_PLAN):
        pd.DataFrame(plan.items(), columns=["flight_id", "fleet"]).to_csv(tmp_path / "plan.csv", index=False)
        return cli("evaluate", airline, tmp_path / "plan.csv", "--out", tmp_path / "out", *flags)

    return evaluate


def test_check_loads_neither_prefect_nor_a_solver(airline):
    program = (
        "import sys; from fleetplan.cli import exit_status\n"
        f"status = exit_status(['check', {str(airline)!r}])\n"
        "print(status, {'prefect', 'pyomo', 'highspy', 'numba'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert printed == "No faults found: 4 flights, 3 stations, 2 fleets, 2 aircraft, 4 products.\n0 set()\n"


@pytest.mark.parametrize("command", ["check", "run"])
def test_every_fault_is_reported_at_once(cli, airline, home, tmp_path, command):
    edit(airline / "flights.csv", "08:00", "late")
    edit(airline / "fleets.csv", "180", "many")
    status, printed = cli(command, airline, "--purity", "total", *(["--out", tmp_path] if command == "run" else []))
    assert status == 2
    for place in ("flights.csv, row 2, column departure", "fleets.csv, row 2, column seats", "purity"):
        assert place in printed


def test_a_missing_scenario_and_an_unusable_out_are_bad_input(cli, airline, home, tmp_path):
    status, printed = cli("run", tmp_path / "nowhere", "--out", tmp_path / "out")
    assert (status, "nowhere" in printed) == (2, True)
    status, printed = cli("run", airline, "--out", airline / "flights.csv" / "out")
    assert (status, "flights.csv: is not a folder" in printed) == (2, True)


def test_a_server_that_does_not_answer_is_named(airline, home, tmp_path, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/api")
        with Command(tmp_path / "log", "fleetplan", "run", airline, "--out", tmp_path / "out") as run:
            assert run.process.wait(120) == 1
    assert run.printed.startswith("The Prefect server at http://127.0.0.1:")


def test_serve_says_when_its_port_is_taken(cli, airline, home):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, printed = cli("serve", airline, "--port", taken.getsockname()[1])
    assert (status, "Choose another with --port" in printed) == (1, True)


@pytest.mark.parametrize(
    ("flags", "cyclic"),
    [
        ([], False),
        (["--cyclic"], True),
        (["--cyclic", "true"], True),
        (["--cyclic=false"], False),
        (["--no-cyclic"], False),
    ],
)
def test_a_flag_overrides_scenario_toml_and_only_if_it_is_given(evaluate, airline, tmp_path, flags, cyclic):
    (airline / "scenario.toml").write_text(f"cyclic = {str(bool(flags) and not cyclic).lower()}\nseed = 3\n")
    assert evaluate(*flags, "--hubs", "2")[0] == 0
    settings = summary_of(tmp_path / "out")["settings"]
    assert (settings["cyclic"], settings["seed"], settings["hubs"]) == (cyclic, 3, 2)


def test_a_plan_that_breaks_a_rule_is_still_valued(evaluate, tmp_path):
    status, printed = evaluate(plan=dict.fromkeys(BEST_PLAN, "SMALL"))
    assert (status, "The plan breaks these rules" in printed) == (3, True)
    assert summary_of(tmp_path / "out")["profit"] == pytest.approx((2 * 50 + 2 * 40) * 100 - 8 * 1000)


@pytest.mark.parametrize("control", ["bid-price", "emsr", "fcfs"])
def test_evaluate_simulates(evaluate, tmp_path, control):
    status, printed = evaluate("--simulate", 5, "--control", control, "--forecast-error", 0)
    assert status == 0, printed
    assert summary_of(tmp_path / "out")["simulation"]["profit"] == pytest.approx(BEST_PROFIT)  # nothing is uncertain


@pytest.mark.parametrize(
    "flags",
    [["--control", "emsr"], ["--simulate", "5", "--forecast-error", "nan"], ["--cyclic", "true", "--no-cyclic"]],
)
def test_flags_that_make_no_sense_are_refused(evaluate, flags):
    assert evaluate(*flags)[0] == 2


def test_unconstrain_adds_the_demand_that_was_turned_away(cli, tmp_path):
    history = tmp_path / "bookings.csv"
    history.write_text(BOOKINGS)
    assert cli("unconstrain", history, "--out", history)[0] == 2
    assert cli("unconstrain", history, "--out", tmp_path / "new" / "demand.csv")[0] == 0
    estimates = pd.read_csv(tmp_path / "new" / "demand.csv")
    assert list(estimates.columns[:3]) == ["product_id", "demand_mean", "demand_std"]
    assert estimates["demand_mean"].item() > pd.read_csv(history)["bookings"].mean()


def test_allocate_gives_scarce_seats_to_the_higher_fare(cli, tmp_path):
    (tmp_path / "p.csv").write_text("product_id,legs,fare,demand_mean,demand_std\nhigh,1,300,4,0\nlow,1,100,20,0\n")
    (tmp_path / "c.csv").write_text("flight_id,seats\n1,10\n")
    assert cli("allocate", tmp_path / "p.csv", tmp_path / "c.csv", "--out", tmp_path / "out")[0] == 0
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["revenue"] == pytest.approx(1800, rel=1e-5)
    assert pd.read_csv(tmp_path / "out" / "bid_prices.csv")["bid_price"].item() == pytest.approx(100, rel=1e-3)


def test_allocate_nests_seats_on_request_and_leaves_no_stale_levels(cli, tmp_path):
    (tmp_path / "p.csv").write_text("product_id,legs,fare,demand_mean\nlow,1,100,20\nhigh,1,300,4\n")
    (tmp_path / "c.csv").write_text("flight_id,seats\n1,10\n")
    command, out = ("allocate", tmp_path / "p.csv", tmp_path / "c.csv", "--out", tmp_path / "out"), tmp_path / "out"
    assert cli(*command, "--revenue", "nested")[0] == 0
    nested, levels = json.loads((out / "summary.json").read_text()), pd.read_csv(out / "protection_levels.csv")
    assert cli(*command)[0] == 0

    assert levels["product_id"].tolist() == ["high", "low"]
    assert levels["booking_limit"][0] == 10 > levels["booking_limit"][1]
    assert nested["revenue"] > json.loads((out / "summary.json").read_text())["bound"]
    assert not (out / "protection_levels.csv").exists()


def test_a_generated_scenario_comes_with_a_plan_that_flies_it(cli, tmp_path):
    assert get_args(Shape) == SHAPES
    made = tmp_path / "made"
    assert cli("generate", "us7", "--size", 0.05, "--out", made)[0] == 0
    assert cli("evaluate", made, made / "known_plan.csv", "--out", tmp_path / "out", "--purity", "maximum")[0] == 0


def test_prune_finds_the_runs_in_home(cli, home):
    folders = [home / "runs" / "airline" / f"2026-01-0{day}T020000Z" for day in (1, 2)]
    for folder in folders:
        folder.mkdir(parents=True)
        (folder / "summary.json").write_text("{}")
    assert f"Would remove {folders[0]}" in cli("prune", "--keep-runs", 1, "--dry-run")[1]
    assert folders[0].exists()
    cli("prune", "--keep-runs", 1)
    assert [folder.exists() for folder in folders] == [False, True]
