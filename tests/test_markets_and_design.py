"""Markets, passenger choice, optional flights and retiming, from the files to the outputs."""

import pandas as pd
import pytest

import fleetplan
from fleetplan.data.outputs import compare_runs, read_run
from fleetplan.data.synthetic import generate_airline, write_scenario
from tests.airline import BEST_PLAN, FILES, computed, edit, summary_of
from tests.judging import referee

MARKETS = """From,To,Passengers,Avg Fare,Market Share
HUB,AAA,150,100,40%
AAA,HUB,150,100,0.4
BBB,HUB,40,100,
AAA,ZZZ,9,300,0.1
"""


@pytest.fixture
def by_market(airline):
    (airline / "products.csv").unlink()
    (airline / "markets.csv").write_text(MARKETS)
    (airline / "scenario.toml").write_text("time_limit = 20")
    return airline


def with_flight_columns(folder, header, *cells):
    lines = FILES["flights.csv"].splitlines()
    (folder / "flights.csv").write_text("\n".join(map(",".join, zip(lines, [header, *cells], strict=True))))
    return folder


def test_a_schedule_fleets_and_markets_are_enough(server, cli, by_market, tmp_path):
    status, printed = cli("run", by_market, "--out", tmp_path / "out")
    assert status == 0, printed
    summary, tables = summary_of(tmp_path / "out"), read_run(tmp_path / "out").tables
    assert dict(tables["assignment"][["flight_id", "fleet"]].values) == BEST_PLAN
    assert computed(tmp_path / "out")[:2] == ["ingest", "itineraries"]
    assert (summary["settings"]["revenue"], summary["itineraries"]["unserved_demand"]) == ("nested", 9)
    assert tables["unserved_markets"]["destination"].tolist() == ["ZZZ"]
    assert "No itinerary serves 1 market" in summary["warnings"][-1]

    cli("run", by_market, "--out", tmp_path / "again", "--recapture", 0.5)
    assert "itineraries" not in computed(tmp_path / "again")
    (tmp_path / "out" / "modelled_products.csv").rename(by_market / "products.csv")
    assert fleetplan.evaluate(fleetplan.load(by_market), tmp_path / "out" / "assignment.csv").profit == pytest.approx(
        summary["profit"]
    )


def test_the_users_fare_classes_replace_the_usual_ones(by_market):
    (by_market / "Fare Classes.csv").write_text("class,fare,share\nJ,3,25%\nY,1,75%")
    plan = pd.DataFrame(BEST_PLAN.items(), columns=["flight_id", "fleet"])
    products = fleetplan.evaluate(fleetplan.load(by_market), plan).tables["modelled_products"].set_index("product_id")
    assert products.loc["F1-J", ["fare", "demand_mean"]].tolist() == [200, 37.5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("40%", "40", "row 2, column share: '40' is more than the whole market"),
        ("AAA,HUB,150", "HUB,AAA,150", "row 3, column origin: 'HUB' with 'AAA' is a duplicate of row 2"),
        ("BBB,HUB,40", "BBB,BBB,40", "row 4, column destination: 'BBB' is also the origin"),
        ("BBB,HUB,40,100", "BBB,HUB,,100", "row 4, column demand: the cell is blank"),
        ("BBB,HUB,40,100", "BBB,HUB,40,0", "row 4, column fare: '0' would earn nothing"),
        ("Avg Fare", "Gate", "column fare"),
    ],
)
def test_a_faulty_market_is_named(by_market, old, new, message):
    edit(by_market / "markets.csv", old, new)
    with pytest.raises(fleetplan.InputError, match=message):
        fleetplan.load(by_market)


def test_a_markets_table_that_a_run_does_not_need_cannot_stop_it(airline):
    (airline / "markets.csv").write_text("region,manager\nNorth,7")
    loaded = fleetplan.load(airline)
    assert ("markets.csv", None) in [(entry["source"], entry["table"]) for entry in loaded.reading]
    assert "only revenue = choice needs it" in loaded.warnings[0]
    with pytest.raises(fleetplan.InputError, match=r"markets\.csv"):
        fleetplan.load(airline, settings={"revenue": "choice"})


def test_with_products_only_the_shares_are_read(airline):
    (airline / "markets.csv").write_text(MARKETS)
    reading = fleetplan.load(airline, settings={"revenue": "choice"}).reading[-1]
    assert (reading["table"], reading["unused_columns"]) == ("markets", ["Passengers", "Avg Fare"])


@pytest.mark.parametrize("settings", [{"revenue": "choice", "cuts": "r"}, {"cuts": "plr", "retime_minutes": 5}])
def test_the_thesis_cuts_refuse_what_they_cannot_value(server, cli, airline, tmp_path, settings):
    (airline / "scenario.toml").unlink()
    flags = [part for name, value in settings.items() for part in (f"--{name.replace('_', '-')}", value)]
    for command in (["check"], ["run", "--out", tmp_path / "out"]):
        status, printed = cli(*command, airline, *flags)
        assert (status, "cannot value" in printed) == (2, True)


def test_a_losing_round_trip_is_dropped_and_every_output_follows(airline, tmp_path):
    edit(airline / "products.csv", "100,40,0", "100,10,0")
    fixed = fleetplan.plan(fleetplan.load(airline), out=tmp_path / "fixed")
    scenario = fleetplan.load(with_flight_columns(airline, "Optional", "", "no", "yes", "TRUE"))
    result = fleetplan.plan(scenario, out=tmp_path / "out")
    assert result.assignment["fleet"].tolist() == ["BIG", "BIG", "", ""]
    assert result.summary["schedule_design"]["gain"] == pytest.approx(result.profit - fixed.profit) == 2000
    assert set(result.tables["rotations"]["flight_id"]) == {"F1", "F2"}
    again = fleetplan.evaluate(scenario, tmp_path / "out" / "assignment.csv")
    assert (again.faults, again.profit) == ((), result.profit)
    assert "does not see the connections" in " ".join(result.summary["warnings"])
    assert compare_runs(read_run(tmp_path / "fixed"), read_run(tmp_path / "out"), ("a", "b")).flights[
        "flight_id"
    ].tolist() == ["F3", "F4"]


def test_a_moved_flight_has_its_new_times_in_every_output(airline, tmp_path):
    scenario = fleetplan.load(
        with_flight_columns(airline, "retime_minutes,current_fleet", "10 min,BIG", ",BIG", "0,SMALL", "0,SMALL")
    )
    (tmp_path / "plan.csv").write_text("flight_id,fleet,shift_minutes\nF1,BIG,-10\nF2,BIG,\nF3,SMALL,0\nF4,SMALL,0")
    moved = fleetplan.evaluate(scenario, tmp_path / "plan.csv", out=tmp_path / "moved")
    assert moved.faults == ()
    for table in ("assignment", "rotations", "changes"):
        assert moved.tables[table].set_index("flight_id").loc["F1", "departure"] == "07:50"
    assert moved.tables["changes"]["shift_minutes"].tolist() == [-10]
    fleetplan.evaluate(scenario, moved.assignment.assign(shift_minutes=0), out=tmp_path / "still")
    differing = compare_runs(read_run(tmp_path / "still"), read_run(tmp_path / "moved"), ("a", "b")).flights
    assert differing[["flight_id", "second_shift"]].values.tolist() == [["F1", -10]]
    edit(tmp_path / "plan.csv", "-10", "-1.5")
    with pytest.raises(fleetplan.InputError, match="row 2, column shift_minutes"):
        fleetplan.evaluate(scenario, tmp_path / "plan.csv")


def test_the_referee_agrees_on_a_plan_with_everything_at_once(tmp_path):
    airline = generate_airline("demo", size=0.3, markets=True, optional=0.4, retime=10)
    write_scenario(airline.scenario, tmp_path / "s")
    settings = {"revenue": "choice", "gap": 0.03, "time_limit": 30, "simulation_draws": 10}
    result = fleetplan.plan(fleetplan.load(tmp_path / "s", settings=settings), out=tmp_path / "out")
    result.tables["modelled_products"].drop(columns="demand_std").to_csv(tmp_path / "s" / "products.csv", index=False)
    plan = pd.read_csv(tmp_path / "out" / "assignment.csv", dtype=str)
    theirs = referee().judge(referee().load(tmp_path / "s"), plan, network=True, choice=True)
    assert theirs["faults"] == []
    for measure in ("leg_profit", "network_profit", "choice_profit"):
        assert result.summary[measure] == pytest.approx(theirs[measure], abs=1e-5 * result.summary["revenue"])
    assert result.summary["simulation"]["passengers_choose"]
    assert result.tables["recapture"]["recaptured"].sum() == pytest.approx(result.summary["recapture"]["recaptured"])
