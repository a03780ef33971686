"""The pages in a real browser. `open_page` also fails on any console error or outside request."""

import re
from pathlib import Path

import pytest

import fleetplan
from fleetplan.data.outputs import SweepRun, compare_runs, read_run, write_comparison, write_sweep
from fleetplan.data.outputs.contents import PURPOSES
from fleetplan.data.outputs.schemas import SCHEMAS
from fleetplan.data.synthetic import generate_airline, write_scenario
from fleetplan.models.outcome import evaluate_plan
from tests.data.outputs.runs import HOSTILE, evaluated, written
from tests.models.outcome.cases import BEST, solution_of, two_spokes
from tests.support import scenario_of


def first_cells(page, table):
    return page.locator(f"{table} tbody tr > :first-child").all_text_contents()


def test_the_report_of_a_solved_plan(open_page, solved, solved_folder):
    page = open_page(solved_folder / "report.html")

    simulation = solved[1].summary["simulation"]
    gain, low, high = (
        f"{x:+,.0f}" for x in (simulation["gain_over_leg_plan"], *simulation["gain_over_leg_plan_interval"])
    )
    assert simulation["gain_over_leg_plan"] == pytest.approx(8600, rel=0.05)
    assert page.locator("#overview .value").all_text_contents() == ["17,600", "0.50%", gain, "+8,600", "2 of 2"]
    assert f"Over the leg plan (95% confidence: {low} to {high})" in page.inner_text("#overview")
    assert "LP estimate" in page.inner_text("#fleets thead")
    assert page.inner_text("#fleets tbody tr:last-child td:last-child") == "1,234"
    assert page.locator("#gantt .leg").all_text_contents() == ["B", "H"]
    assert page.locator("#matrix .lonely small").all_text_contents() == ["large, small", "large", "small"]
    assert first_cells(page, "#change-table") == ["HA", "AH", "HB", "BH"]
    assert first_cells(page, "#previous-table") == ["BH"]
    assert set(first_cells(page, "#spill-table")[:2]) == {"AH", "HB"}
    assert "Sold out\n\n50.0%" in page.inner_text("#passengers")
    assert page.inner_text("#passengers").count("95% confidence") == 3
    assert page.locator("#search path.line").count() == 6


def test_flights_can_be_searched_sorted_and_paged(open_page, tmp_path):
    flights = [(f"F{n}", *("HA" if n % 2 else "AH"), 40 * n, 5 + n) for n in range(30)]
    scenario = scenario_of(flights, [{"fleet": "jet", "aircraft": 9, "cost_per_block_hour": 60}])
    page = open_page(written(tmp_path, evaluated(scenario, {flight[0]: "jet" for flight in flights})) / "report.html")

    page.click("#flight-table >> text=Next")
    assert first_cells(page, "#flight-table") == [f"F{n}" for n in range(20, 30)]
    page.click("#flight-table >> text=Cost")
    page.fill("#flight-table input", "JET f1")
    assert first_cells(page, "#flight-table") == [f"F{n}" for n in [*range(19, 9, -1), 1]]


def test_a_broken_plan_says_so_on_the_first_screen(open_page, tmp_path):
    page = open_page(written(tmp_path, evaluated(two_spokes(), {"AH": "nothing"})) / "report.html")

    assert page.locator("#faults").bounding_box()["y"] < 600
    assert "Fleet nothing is not in the fleets table" in page.inner_text("#faults")
    assert page.locator("#overview .value").nth(1).inner_text() == "not proven"


def test_fewest_aircraft_with_no_products_shows_no_profit(open_page, tmp_path):
    scenario = two_spokes(fleets=[{"fleet": "small"}, {"fleet": "large"}], products=(), objective="aircraft")
    solution = solution_of(BEST, -2, -1)
    page = open_page(
        written(tmp_path, (scenario, evaluate_plan(scenario, solution.assignment, solution))) / "report.html"
    )

    assert page.locator("#overview .value").first.inner_text() == "2"
    assert not re.search(r"Profit|Load factor|NaN|None\b(?! is)|null|undefined", page.inner_text("main"))


@pytest.mark.parametrize(("cyclic", "bars"), [(True, ["H", "A", "H"]), (False, ["A", "H"])])
def test_a_flight_over_the_weeks_end_wraps_only_if_the_week_repeats(open_page, tmp_path, cyclic, bars):
    flights = [("out", "H", "A", 600, 120), ("back", "A", "H", 7 * 1440 - 60, 180)]
    scenario = scenario_of(flights, [{"fleet": "jet"}], horizon="weekly", cyclic=cyclic)
    page = open_page(written(tmp_path, evaluated(scenario, {"out": "jet", "back": "jet"})) / "report.html")

    assert page.locator("#gantt .leg").all_text_contents() == bars
    assert "Sun" in page.inner_text("#flight-table")


def test_the_time_axis_follows_the_local_clock(open_page, tmp_path):
    flights = [
        ("out", "A", "B", 13 * 60, 60, {"departure": "08:00"}),
        ("back", "B", "A", 900, 60, {"departure": "10:00"}),
    ]
    run = evaluated(scenario_of(flights, [{"fleet": "jet"}]), {"out": "jet", "back": "jet"})
    page = open_page(written(tmp_path, run) / "report.html")

    mark, bar = page.locator("#gantt .times >> text=08:00"), page.locator("#gantt .leg").first
    assert mark.bounding_box()["x"] == pytest.approx(bar.bounding_box()["x"], abs=1)


def test_hostile_names_stay_text(open_page, hostile_folder):
    page = open_page(hostile_folder / "report.html")

    assert first_cells(page, "#flight-table") == first_cells(page, "#fleets") == HOSTILE
    page.select_option("#gantt-fleet", index=4)
    assert page.locator("#gantt .leg").all_text_contents() == [HOSTILE[3]]
    assert page.locator("img").count() == 0


def test_the_comparison_page(open_page, solved_folder, hostile_folder, tmp_path):
    comparison = compare_runs(read_run(solved_folder), read_run(hostile_folder), (HOSTILE[3], HOSTILE[4]))
    write_comparison(tmp_path / "compare.html", comparison)
    page = open_page(tmp_path / "compare.html")

    assert page.locator("#figures thead td").all_text_contents() == [*HOSTILE[3:5], "Difference"]
    assert set(first_cells(page, "#flight-table")) == {*BEST, *HOSTILE}


def test_a_station_penalty_does_not_move_a_plan_on_the_sweeps_chart(open_page, tmp_path):
    summaries = [evaluated(two_spokes(revenue="leg", station_penalty=price), BEST)[1].summary for price in (0, 500)]
    table = write_sweep(tmp_path, [SweepRun("run", summary) for summary in summaries])
    free, priced = open_page(tmp_path / "sweep.html").locator("#trade-off circle").all()

    assert table["profit"].diff().iloc[1] == pytest.approx(-3 * 500)
    assert free.bounding_box() == pytest.approx(priced.bounding_box())


@pytest.mark.parametrize("planned", [0, 2])
def test_the_sweep_page(open_page, solved, tmp_path, planned):
    write_sweep(tmp_path, [SweepRun(HOSTILE[3], solved[1].summary)] * planned + [SweepRun("pure", None, "No plan <b>")])
    page = open_page(tmp_path / "sweep.html")

    labels = page.locator("#trade-off .label").all_text_contents()
    assert labels == [f"{place + 1}. {HOSTILE[3]} (gap 0.50%)" for place in range(planned)]
    assert page.inner_text("#runs .sentence") == "No plan <b>"


def test_the_report_shows_what_is_dropped_moved_recaptured_and_not_served(open_page, tmp_path):
    airline = generate_airline("demo", size=0.3, markets=True, optional=1, retime=10)
    write_scenario(airline.scenario, tmp_path / "s")
    with (tmp_path / "s" / "markets.csv").open("a") as markets:
        markets.write(f'"{HOSTILE[3]}",ZZZ,5,100,0.5\n')
    plan = airline.known_plan.assign(shift_minutes=5)
    plan.loc[0, "fleet"] = ""
    fleetplan.evaluate(fleetplan.load(tmp_path / "s", settings={"revenue": "choice"}), plan, out=tmp_path / "out")
    page = open_page(tmp_path / "out" / "report.html")

    assert page.locator("#design .value").all_text_contents() == ["1", str(len(plan) - 1)]
    assert "not flown" in page.inner_text("#design-table tbody tr:first-child")
    assert page.locator("#gantt .leg.moved").count() == page.locator("#gantt .leg").count() > 0
    assert len(first_cells(page, "#recapture-markets")) == len(first_cells(page, "#recapture-flights")) == 10
    assert HOSTILE[3] in first_cells(page, "#unserved-table")


def test_the_report_draws_checks_and_lists_nights_at_the_bases(open_page, tmp_path):
    airline = generate_airline("demo", size=0.3, maintenance=True, booked_products=0)
    write_scenario(airline.scenario, tmp_path / "s")
    scenario = fleetplan.load(tmp_path / "s", settings={"revenue": "leg"})
    result = fleetplan.evaluate(scenario, airline.known_plan, out=tmp_path / "out")
    page, routing = open_page(tmp_path / "out" / "report.html"), result.tables["routing"]

    assert page.inner_text("#maintenance .value") == str(routing["maintenance"].sum())
    assert set(page.locator("#base-nights tbody th").all_text_contents()) == set(
        result.tables["base_nights"]["station"]
    )
    titles = [bar.get_attribute("title") for bar in page.locator("#gantt .check").all()]
    assert titles
    assert {title.split()[2].rstrip(",") for title in titles} <= set(routing["station"][routing["maintenance"]])


def test_the_report_lists_every_file_by_its_purpose(open_page, solved_folder):
    listed = open_page(solved_folder / "report.html").locator("#files a").all_text_contents()
    assert all((solved_folder / name).is_file() for name in listed)
    assert {Path(name).stem for name in listed} == {file.stem for file in solved_folder.glob("[a-z]*")} - {"report"}
    assert {Path(name).stem for own in PURPOSES.values() for name in own} >= set(SCHEMAS)
