"""min_block_hours and max_block_hours, from the file to the report."""

import pandas as pd
import pytest

import fleetplan
from fleetplan.data.synthetic import generate_airline, write_scenario
from fleetplan.models.verify import check_plan
from tests.airline import BEST_PLAN, FILES
from tests.judging import agreed_verdict, with_settings
from tests.models.tiny import solved, solved_for_network


@pytest.fixture
def limited(airline):
    def limit(big, small=","):
        header, *rows = FILES["fleets.csv"].splitlines()
        lines = [f"{header},min_block_hours,max_block_hours", f"{rows[0]},{big}", f"{rows[1]},{small}"]
        (airline / "fleets.csv").write_text("\n".join(lines))
        return airline

    return limit


def test_a_limit_changes_the_plan_and_shows_in_the_report(limited, tmp_path):
    folder = limited(",3.9 h")
    (folder / "fleets.csv").write_text((folder / "fleets.csv").read_text().replace("50,1,", "50,2,"))
    result = fleetplan.plan(fleetplan.load(folder), out=tmp_path / "out")
    assert (set(result.assignment["fleet"]), result.status) == ({"SMALL"}, "optimal")
    assert result.tables["fleet_use"]["max_block_hours"][0] == 3.9
    assert "Crews' most" in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize(("limits", "broken"), [("4,4", ""), (",3.99", "max_block_hours is 3.99"), ("4.1,", "min_")])
def test_the_checker_holds_a_plan_to_them(limited, limits, broken):
    plan = pd.DataFrame(BEST_PLAN.items(), columns=["flight_id", "fleet"])
    faults = fleetplan.evaluate(fleetplan.load(limited(limits)), plan).faults
    assert ["BIG flies 4.00 block hours" in fault and broken in fault for fault in faults] == [True] * bool(broken)


@pytest.mark.parametrize(
    ("big", "small", "status", "message"),
    [
        ("5,4", ",", 2, "fleets.csv, row 2, column min_block_hours: '5' is more than max_block_hours"),
        (",-1", ",", 2, "row 2, column max_block_hours: '-1' is negative"),
        ("9,", ",", 3, "BIG may fly take 8.00 block hours, and min_block_hours asks for 9"),
        (",3", ",4", 3, "only BIG or SMALL may fly take 8.00 block hours, and max_block_hours allows 7"),
    ],
)
def test_check_finds_limits_that_cannot_be_met(limited, cli, big, small, status, message):
    found, printed = cli("check", limited(big, small))
    assert (found, message in printed) == (status, True), printed


def test_where_only_a_solver_can_tell_both_remedies_are_named(limited):
    with pytest.raises(fleetplan.InfeasibleError) as failure:
        fleetplan.plan(fleetplan.load(limited(",3.5")))
    assert "max_block_hours of BIG rises from 3.5 to 4. No smaller change" in str(failure.value)
    assert "1 more aircraft: SMALL from 1 to 2" in str(failure.value)


@pytest.fixture(scope="module")
def synthetic():
    return generate_airline("demo", spare=0.1, booked_products=0, crew_margin=0.02)


@pytest.mark.parametrize("method", ["fam", "sdm"])
def test_the_search_keeps_limits_that_bind(synthetic, method):
    scenario = with_settings(synthetic.scenario, method=method, gap=0.02, time_limit=120)
    scenario.flights["current_fleet"] = ""
    leg, nested = solved_for_network(scenario)
    assert check_plan(scenario, leg.assignment).faults == check_plan(scenario, nested.assignment).faults == ()
    assert nested.bound <= 1.02 * nested.profit


def test_the_referee_agrees_on_the_known_plan_and_on_one_that_ignores_the_limits(synthetic, tmp_path):
    write_scenario(synthetic.scenario, tmp_path / "s")
    free = solved(with_settings(generate_airline("demo", spare=0.1).scenario, revenue="leg", gap=0.01)).assignment
    assert agreed_verdict(synthetic.scenario, tmp_path / "s", synthetic.known_plan).faults == ()
    assert agreed_verdict(synthetic.scenario, tmp_path / "s", free).faults
