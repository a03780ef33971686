import inspect
import subprocess
import sys

import pandas as pd
import pytest

import fleetplan
from tests.airline import BEST_PLAN, BEST_PROFIT, edit


def test_load_plan_evaluate_and_open(airline, tmp_path):
    scenario = fleetplan.load(airline)
    result = fleetplan.plan(scenario, out=tmp_path / "out")
    assert dict(result.assignment[["flight_id", "fleet"]].to_numpy()) == BEST_PLAN
    assert (result.status, result.faults) == ("optimal", ())
    assert result.profit == pytest.approx(BEST_PROFIT)
    assert result.gap == pytest.approx((result.bound - result.profit) / result.profit, abs=1e-9)
    assert fleetplan.open_run(tmp_path / "out").profit == result.profit
    assert fleetplan.evaluate(scenario, result.assignment).profit == pytest.approx(BEST_PROFIT)
    assert fleetplan.evaluate(scenario, result.assignment.head(3)).status == "infeasible"


def test_only_the_settings_that_were_given_override_scenario_toml(airline):
    for settings in (fleetplan.Settings(seed=4), {"seed": 4}):
        loaded = fleetplan.load(airline, settings=settings).settings
        assert (loaded.seed, loaded.time_limit) == (4, 20)


def test_errors_are_the_public_ones(airline):
    with pytest.raises(fleetplan.InputError, match="column fleet"):
        fleetplan.evaluate(fleetplan.load(airline), pd.DataFrame({"flight_id": ["F1"]}))
    edit(airline / "fleets.csv", "180,1", "180,0")
    with pytest.raises(fleetplan.InfeasibleError):
        fleetplan.plan(fleetplan.load(airline))


def test_planning_does_not_load_prefect(airline):
    program = f"import sys, fleetplan as f; f.plan(f.load({str(airline)!r})); print('prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        ("load", ["path"], {"settings"}),
        ("plan", ["scenario"], {"start", "out"}),
        ("evaluate", ["scenario", "assignment"], {"simulate", "control", "forecast_error", "out"}),
        ("open_run", ["folder"], set()),
    ],
)
def test_released_arguments_stay(function, positional, keywords):
    parameters = inspect.signature(getattr(fleetplan, function)).parameters.values()
    assert [given.name for given in parameters if given.kind is given.POSITIONAL_OR_KEYWORD] == positional
    assert keywords <= {given.name for given in parameters if given.kind is given.KEYWORD_ONLY}


def test_the_report_tells_how_the_input_was_read(airline, tmp_path):
    (airline / "<b>crews.csv").write_text("name\nA")
    (tmp_path / "plan.csv").write_text("Flight,fleet,<i>Note\nF1,BIG,x")
    fleetplan.evaluate(fleetplan.load(airline), tmp_path / "plan.csv", out=tmp_path / "out")
    assert fleetplan.open_run(tmp_path / "out").summary["reading"][-1]["unused_columns"] == ["<i>Note"]
    page = (tmp_path / "out" / "report.html").read_text()
    assert all(words in page for words in ("&lt;b&gt;crews.csv</b>: not used", "Flight as flight_id", "&lt;i&gt;Note"))


@pytest.mark.parametrize(
    ("in_file", "given", "revenue"),
    [
        ("", {}, "nested"),
        ("", {"cuts": "tight"}, "network"),
        ('cuts = "r"', {}, "network"),
        ("", fleetplan.Settings(cuts="plr"), "network"),
        ("", fleetplan.Settings(seed=1), "nested"),
        ('revenue = "nested"', {"cuts": "r"}, "nested"),
        ('revenue = "leg"', {"cuts": "r"}, "leg"),
    ],
)
def test_revenue_is_nested_unless_cuts_alone_are_named(airline, in_file, given, revenue):
    (airline / "scenario.toml").write_text(in_file)
    summary = fleetplan.plan(fleetplan.load(airline, settings=given)).summary
    assert summary["settings"]["revenue"] == revenue
    assert summary["simulation"]["gain_over_leg_plan"] == (None if revenue == "leg" else 0)


def test_evaluate_simulates_only_on_request(airline):
    plan = fleetplan.plan(fleetplan.load(airline, settings={"simulation_draws": 0}))
    assert plan.summary["simulation"] is None
    assert fleetplan.evaluate(fleetplan.load(airline), plan.assignment).summary["simulation"] is None
    asked = fleetplan.load(airline, settings={"simulation_draws": 3})
    assert fleetplan.evaluate(asked, plan.assignment).summary["simulation"]["draws"] == 3


def test_nested_revenue_needs_products_and_an_interval_two_draws(airline):
    with pytest.raises(fleetplan.InputError, match="at least 2"):
        fleetplan.load(airline, settings={"simulation_draws": 1})
    (airline / "products.csv").unlink()
    with pytest.raises(fleetplan.InputError, match="revenue = nested needs products"):
        fleetplan.load(airline, settings={"revenue": "nested"})
