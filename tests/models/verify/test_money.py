"""Sums that can be done on paper, and expected traffic by numerical integration."""

import pandas as pd
import pytest
from scipy import stats

from fleetplan.models.verify import check_plan
from tests.support import scenario_of

FLIGHTS = [
    ("a", "AAA", "HUB", 360, 60, {"distance_km": 100}),
    ("b", "HUB", "BBB", 480, 120, {"distance_km": 300}),
    ("c", "BBB", "AAA", 720, 180, {"distance_km": 400}),
]
PLAN = pd.DataFrame({"flight_id": ["a", "b", "c"], "fleet": "S"})


def product(legs, fare, mean, std=0.0):
    return {"product_id": f"{legs}/{fare}", "legs": legs, "fare": fare, "demand_mean": mean, "demand_std": std}


def revenue_of_a(products, flights=FLIGHTS, **more):
    scenario = scenario_of(flights, [{"fleet": "S"}], products, **more)
    return check_plan(scenario, PLAN.iloc[:1]).leg_revenue


LOCALS = [product("a", 100, 30), product("a", 300, 10), product("b", 100, 5)]  # 6,000 on a, at a mean fare of 150


@pytest.mark.parametrize(("proration", "share"), [("segment", 1 / 2), ("mileage", 1 / 4), ("straight-rate", 150 / 250)])
def test_prorations(proration, share):
    assert revenue_of_a([*LOCALS, product("a b", 200, 10)], proration=proration) == pytest.approx(6000 + 2000 * share)


def test_straight_rate_falls_back_to_mileage_for_a_leg_with_no_paying_local_demand():
    idle = [product("c", 0, 10), product("c", 500, 0)]
    assert revenue_of_a([*LOCALS, *idle, product("a b c", 800, 1)]) == pytest.approx(6000 + 100)


def test_mileage_goes_by_block_time_without_distances():
    flights = [flight[:5] for flight in FLIGHTS]
    assert revenue_of_a([product("a b", 300, 1)], flights, proration="mileage") == pytest.approx(100)


def test_certain_demand_fills_up_to_the_load_factor_and_free_riders_take_no_seat():
    assert revenue_of_a([product("a", 10, 95), product("a", 0, 50)], max_load_factor=0.9) == pytest.approx(900)


def test_uncertain_demand_is_gamma_with_summed_variances():
    products = [product("a", 10, 60, 20), product("a", 10, 30, float("nan"))]
    variance = 20**2 + 2 * 30 + (0.5 * 30) ** 2
    demand = stats.gamma(90**2 / variance, scale=variance / 90)
    traffic = demand.expect(ub=80) + 80 * demand.sf(80)
    found = revenue_of_a(products, max_load_factor=0.8, demand_dispersion=2, demand_cv=0.5)
    assert found == pytest.approx(10 * traffic)


def test_economics_overrides_only_the_figure_and_pair_that_it_gives():
    economics = [
        {"flight_id": "a", "fleet": "S", "cost": 7},
        {"flight_id": "b", "fleet": "S", "revenue": 11},
        {"flight_id": "c", "fleet": "L", "cost": 999, "revenue": 999},
    ]
    fleets = [{"fleet": "S", "cost_per_block_hour": 100, "cost_per_departure": 5}, {"fleet": "L"}]
    verdict = check_plan(scenario_of(FLIGHTS, fleets, LOCALS, economics), PLAN)
    assert (verdict.cost, verdict.leg_revenue) == pytest.approx((7 + 205 + 305, 6000 + 11))


@pytest.mark.parametrize(("purity_by", "pairs"), [("family", 3), ("fleet", 5)])
def test_a_broken_plan_is_still_charged_its_penalties(purity_by, pairs):
    current = ["S", "L", ""]
    flights = [(*flight[:5], {"current_fleet": fleet}) for flight, fleet in zip(FLIGHTS, current, strict=True)]
    fleets = [{"fleet": "S", "family": "one", "cost_per_aircraft": 1000}, {"fleet": "L", "family": "one"}]
    prices = {"aircraft_cost": 70, "change_penalty": 3, "station_penalty": 2}
    verdict = check_plan(scenario_of(flights, fleets, purity_by=purity_by, **prices), PLAN.assign(fleet=list("SSL")))
    assert verdict.faults
    assert (verdict.aircraft_cost, verdict.change_penalties, verdict.station_penalties) == (1070, 3, 2 * pairs)
