import json

import pandas as pd
import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.outcome import evaluate_plan
from tests.judging import referee
from tests.models.outcome.cases import (
    BEST,
    COST,
    FLEETS,
    LEG_REVENUE,
    NETWORK_REVENUE,
    plan_of,
    solution_of,
    two_spokes,
)
from tests.support import scenario_of, shared


def near(value):
    return pytest.approx(value, rel=1e-5, abs=1e-2)


@pytest.mark.parametrize(("asked", "resolved"), [(None, "nested"), ("network", "network"), ("leg", "leg")])
def test_revenue_is_that_of_the_objective_and_both_profits_are_given(asked, resolved):
    outcome = evaluate_plan(two_spokes(revenue=asked), plan_of(BEST))
    summary, revenue = outcome.summary, LEG_REVENUE if resolved == "leg" else NETWORK_REVENUE

    assert summary["settings"]["revenue"] == resolved
    assert (summary["revenue"], summary["cost"], summary["profit"]) == near((revenue, COST, revenue - COST))
    assert (summary["leg_profit"], summary["network_profit"]) == near((LEG_REVENUE - COST, NETWORK_REVENUE - COST))
    assert summary["nested_profit"] == (near(NETWORK_REVENUE - COST) if resolved == "nested" else None)
    assert ("protection_levels" in outcome.tables) == (resolved == "nested")
    for table in ("assignment", "fleet_use"):
        for column in ("revenue", "cost", "passengers", "spill"):
            assert outcome.tables[table][column].sum() == pytest.approx(summary[column])


@pytest.mark.parametrize("revenue", ["network", "nested"])
def test_flights_and_products_show_the_network_traffic(revenue):
    tables = evaluate_plan(two_spokes(revenue=revenue), plan_of(BEST)).tables
    flights, products = tables["assignment"].set_index("flight_id"), tables["allocations"].set_index("product_id")

    assert flights["passengers"].to_dict() == near({"AH": 100, "HB": 30, "BH": 40, "HA": 90})
    assert flights["spill"].to_dict() == near({"AH": 10, "HB": 10, "BH": 0, "HA": 0})
    assert flights.loc["HB", ["revenue", "load_factor"]].tolist() == near([10 * 100 + 20 * 40, 0.6])
    assert flights["bid_price"].to_dict() == pytest.approx({"AH": 80, "HB": 0, "BH": 0, "HA": 0}, abs=0.1)
    assert products.loc["AB", ["passengers", "spill"]].tolist() == near([20, 10])


def test_penalties_are_itemised_and_lower_only_the_profit():
    current = BEST | {"HB": "large", "BH": "large"}
    scenario = two_spokes(current, revenue="leg", aircraft_cost=100, change_penalty=7, station_penalty=1)
    summary = evaluate_plan(scenario, plan_of(BEST)).summary

    assert summary["penalties"] == {"aircraft": 200, "changes": 14, "stations": 3}
    assert summary["profit"] == near(LEG_REVENUE - COST - 217)
    assert summary["leg_profit"] == near(LEG_REVENUE - COST)


def test_economics_and_the_load_factor_limit_apply():
    economics = [{"flight_id": "HA", "fleet": "large", "cost": 5}, {"flight_id": "BH", "fleet": "small", "revenue": 9}]
    scenario = two_spokes(economics=economics, revenue="leg", max_load_factor=0.8)
    flights = evaluate_plan(scenario, plan_of(BEST)).tables["assignment"].set_index("flight_id")

    assert flights.loc["HA", ["seats", "passengers", "revenue", "cost"]].tolist() == near([100, 80, 8000, 5])
    assert flights.loc["BH", ["revenue", "cost"]].tolist() == near([9, 1000])


def test_without_products_no_passengers_are_made_up():
    outcome = evaluate_plan(two_spokes(products=(), objective="aircraft"), plan_of(BEST))
    summary = json.loads(json.dumps(outcome.summary, allow_nan=False))

    assert (summary["profit"], summary["cost"]) == (-2, COST)
    assert [summary[key] for key in ("network_profit", "passengers", "spill", "load_factor")] == [None] * 4
    assert outcome.tables["fleet_use"]["passengers"].isna().all()
    assert "allocations" not in outcome.tables


def test_a_given_plan_is_never_called_optimal():
    summary = evaluate_plan(two_spokes(), plan_of(BEST)).summary
    assert [summary[key] for key in ("status", "bound", "gap", "faults")] == ["feasible", None, None, []]


def test_a_broken_plan_is_still_valued_where_it_can_be():
    plan = pd.DataFrame(
        {"flight_id": ["AH", "AH", "HA", "HB", "XX"], "fleet": ["large", "small", "large", "?", "large"]}
    )
    summary = evaluate_plan(two_spokes(), plan).summary

    assert summary["status"] == "infeasible"
    assert len(summary["faults"]) == 4
    assert (summary["revenue"], summary["cost"]) == near((170 * 100, 4000))
    assert "(2) are valued as not flown" in summary["warnings"][0]


def test_a_plan_with_no_known_fleet_at_all_is_worth_nothing():
    summary = evaluate_plan(two_spokes(BEST), plan_of({"AH": "?"})).summary
    assert (summary["status"], summary["profit"], summary["station_combinations"]) == ("infeasible", near(0), 0)


def test_fleet_use_lists_idle_fleets_and_the_value_of_one_more_aircraft():
    scenario = two_spokes(fleets=[*FLEETS, {"fleet": "idle", "aircraft": 3}], revenue="leg")
    values = pd.DataFrame({"fleet": ["large", "small", "idle"], "value": [40.0, 10.0, 0.0]})
    solution = solution_of(BEST, LEG_REVENUE - COST, None, aircraft_values=values)
    use = evaluate_plan(scenario, solution.assignment, solution).tables["fleet_use"].set_index("fleet")

    columns = ["aircraft_owned", "aircraft_used", "flights", "block_hours", "stations_served", "extra_aircraft_value"]
    assert use.loc["large", columns].tolist() == [1, 1, 2, 2, 2, 40]
    assert use.loc["idle", columns].tolist() == [3, 0, 0, 0, 0, 0]


def test_a_fleet_is_lonely_at_one_or_two_visits():
    flights = [
        flight
        for spoke, count in {"A": 2, "B": 3}.items()
        for n in range(count)
        for flight in [(f"to{spoke}{n}", "H", spoke, 240 * n, 60), (f"from{spoke}{n}", spoke, "H", 240 * n + 120, 60)]
    ]
    scenario = scenario_of(flights, [{"fleet": "F", "aircraft": 2}], purity="maximum", unlimited_operations=10)
    outcome = evaluate_plan(scenario, plan_of({flight[0]: "F" for flight in flights}))

    pairs = outcome.tables["station_fleets"]
    assert pairs[["station", "visits", "lonely"]].to_numpy().tolist() == [
        ["A", 2, True],
        ["B", 3, False],
        ["H", 5, False],
    ]
    assert outcome.summary["purity"]["lonely_fleets"] == 1
    assert outcome.tables["station_purity"].set_index("station")["limit"].dropna().to_dict() == {"A": 1, "B": 1}


def test_a_real_unbalanced_plan_is_valued_as_the_referee_values_it():
    folder = shared("scenarios/roadef-a")
    scenario = read_scenario(folder)
    plan = scenario.flights[["flight_id"]].assign(fleet=scenario.flights["current_fleet"])
    summary = evaluate_plan(scenario, plan).summary
    judged = referee().judge(referee().load(folder), plan, by="family", network=True)

    assert summary["status"] == "infeasible"
    for key in ("cost", "leg_profit", "network_profit", "aircraft_used", "station_combinations"):
        assert summary[key] == pytest.approx(judged[key], rel=2e-6), key
