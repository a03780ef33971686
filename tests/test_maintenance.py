"""Maintenance routing, from the files to the outputs."""

import pandas as pd
import pytest

import fleetplan
from fleetplan.data.synthetic import generate_airline, write_scenario
from tests.airline import BEST_PLAN, BEST_PROFIT, FILES, computed, edit, summary_of
from tests.judging import referee

PLAN = pd.DataFrame(BEST_PLAN.items(), columns=["flight_id", "fleet"])


@pytest.fixture
def maintained(airline):
    cells = ["maintenance_minutes,maintenance_interval_hours", "360,96", "300,72"]
    lines = zip(FILES["fleets.csv"].splitlines(), cells, strict=True)
    (airline / "fleets.csv").write_text("\n".join(map(",".join, lines)))
    (airline / "stations.csv").write_text("station,maintains\nHUB,all\n")
    return airline


def test_a_run_routes_its_plan_in_a_cached_stage(server, cli, maintained, tmp_path):
    status, printed = cli("run", maintained, "--out", out := tmp_path / "out")
    assert status == 0, printed
    assert computed(out)[3:5] == ["solve", "routing"]
    assert (summary_of(out)["profit"], summary_of(out)["maintenance"]["cost"]) == pytest.approx((BEST_PROFIT, 0))
    routing = pd.read_csv(out / "routing.csv")
    assert routing.values[:2, :4].tolist() == [["F1", "F2", 60, False], ["F2", "F1", 1140, True]]
    assert fleetplan.open_run(out).tables["routing"]["next_flight_id"].tolist() == ["F2", "F1", "F4", "F3"]

    cli("run", maintained, "--out", tmp_path / "again")
    assert computed(tmp_path / "again") == []
    evaluate = [
        "evaluate",
        maintained,
        out / "assignment.csv",
        "--routing",
        out / "routing.csv",
        "--out",
        tmp_path / "e",
    ]
    assert cli(*evaluate)[0] == 0
    edit(out / "routing.csv", "F1,F2,60", "F1,F2,65")
    assert "cannot fly the successor: F1" in cli(*evaluate)[1]


def test_without_maintenance_data_there_is_no_routing(airline):
    result = fleetplan.plan(fleetplan.load(airline))
    assert (result.summary["maintenance"], "routing" in result.tables) == (None, False)
    assert result.tables["rotations"]["check_until_minute"].isna().all()


@pytest.mark.parametrize("week", [False, True])
def test_the_referee_accepts_the_routing_of_a_synthetic_airline(tmp_path, week):
    airline = generate_airline("demo", size=0.3, week=week, maintenance=True, booked_products=0)
    write_scenario(airline.scenario, tmp_path / "s")
    scenario = fleetplan.load(tmp_path / "s", settings={"revenue": "leg", "gap": 0.01, "simulation_draws": 0})
    assert not fleetplan.evaluate(scenario, airline.known_plan).faults
    result = fleetplan.plan(scenario, out=tmp_path / "out")
    plan, routing = (pd.read_csv(tmp_path / "out" / f"{name}.csv", dtype=str) for name in ("assignment", "routing"))
    verdict = referee().judge(referee().load(tmp_path / "s"), plan, "none", "family", routing=routing)
    assert (verdict["faults"], verdict["leg_profit"]) == ([], pytest.approx(result.profit))


def test_check_finds_fleets_with_no_base(cli, maintained):
    (maintained / "stations.csv").unlink()
    status, printed = cli("check", maintained)
    assert status == 3
    assert "reach no base from there: BIG, SMALL" in " ".join(printed.split())


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("fleets.csv", "360,96", ",96", "row 2, column maintenance_interval_hours: there is no maintenance_minutes"),
        ("fleets.csv", "360,96", "360,0.5", "row 2, column maintenance_interval_hours: '0.5' is less than an hour"),
        ("fleets.csv", "360,96", "-1,96", "row 2, column maintenance_minutes"),
        ("stations.csv", "all", "BIG HUGE", "row 2, column maintains: 'HUGE'"),
    ],
)
def test_faulty_maintenance_data_is_named(maintained, file, old, new, message):
    edit(maintained / file, old, new)
    with pytest.raises(fleetplan.InputError, match=message):
        fleetplan.load(maintained)


@pytest.mark.parametrize(
    ("file", "old", "new", "warning"),
    [
        ("fleets.csv", "360,96", "360,", "so no checks are planned"),
        ("stations.csv", "all", "BIG", "No station maintains SMALL"),
        ("scenario.toml", "time_limit = 20", "cyclic = false", "taken to have just been checked"),
    ],
)
def test_data_that_does_less_than_it_seems_to_is_warned_of(maintained, file, old, new, warning):
    edit(maintained / file, old, new)
    assert warning in " ".join(fleetplan.load(maintained).warnings)


def test_a_routing_given_as_a_table_meets_the_same_checks_as_a_file(maintained):
    scenario = fleetplan.load(maintained)
    routing = fleetplan.evaluate(scenario, PLAN).tables["routing"]
    assert not fleetplan.evaluate(scenario, PLAN, routing=routing).faults
    with pytest.raises(fleetplan.InputError, match="ground_minutes"):
        fleetplan.evaluate(scenario, PLAN, routing=routing.assign(ground_minutes="soon"))
