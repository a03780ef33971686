"""Optional flights and retiming, against every choice of fleets, drops and shifts."""

import numpy as np
import pytest
from hypothesis import given

from fleetplan.models.errors import InfeasibleError
from fleetplan.models.outcome import evaluate_plan
from fleetplan.models.revenue.by_name import revenue_model_of
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.stages.diagnosing import diagnose_before_solving
from fleetplan.models.stages.simulate import simulate_plan
from fleetplan.models.verify import check_plan
from fleetplan.models.verify.on_sale import products_on_sale
from tests.models.tiny import (
    SEEDS,
    as_table,
    examples,
    flexible_plans,
    flexible_scenario,
    key_of,
    solved,
    solved_for_network,
)
from tests.support import scenario_of


@pytest.mark.parametrize("method", ["fam", "sdm"])
@examples(25)
@given(seed=SEEDS)
def test_leg_revenue_agrees_with_brute_force_under_every_rule(method, seed):
    scenario = flexible_scenario(seed, method=method)
    revenue, ids = (
        scenario.economics.set_index(["flight_id", "fleet"])["revenue"].to_dict(),
        list(scenario.flights["flight_id"]),
    )
    profits = {
        key: sum(revenue.get(pair, 0) for pair in zip(ids, key[0], strict=True)) - cost
        for key, cost in flexible_plans(scenario)
    }
    if not profits:
        with pytest.raises(InfeasibleError):
            solved(scenario)
        return
    diagnose_before_solving(scenario)
    solution = solved(scenario)
    fleets, shifts = found = key_of(solution.assignment)
    assert (solution.profit, solution.bound, profits[found]) == pytest.approx((max(profits.values()),) * 3)
    as_good = [key[1] for key, profit in profits.items() if key[0] == fleets and profit >= solution.profit - 1e-6]
    assert np.count_nonzero(shifts) == min(
        np.count_nonzero(other) for other in as_good if all(np.multiply(other, shifts) >= np.square(other))
    )
    verdict = check_plan(scenario, solution.assignment)
    assert verdict.faults == ()
    outgoings = verdict.cost + verdict.aircraft_cost + verdict.change_penalties + verdict.station_penalties
    assert verdict.leg_revenue - outgoings == pytest.approx(solution.profit)


@pytest.mark.parametrize("revenue", ["nested", "network", "choice"])
@pytest.mark.parametrize("seed", [0, 3, 5])
def test_network_revenue_agrees_with_brute_force(revenue, seed):
    ends = [{"origin": a, "destination": b, "share": 0.6} for a in ("HUB", *"ABC") for b in ("HUB", *"ABC")]
    rules = {"revenue": revenue, "min_connection_minutes": 200, "gap": 1e-5, "markets": ends}
    scenario = flexible_scenario(seed, flights=5, products=True, rules=False, **rules)
    model = revenue_model_of(
        scenario, build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings), revenue
    )
    seats, closed_by, values, profits = {"": 0.0, "S": 40.0, "M": 90.0, "L": 160.0}, {}, {}, {}
    for (fleets, shifts), cost in flexible_plans(scenario):
        if shifts not in closed_by:
            closed_by[shifts] = (
                products_on_sale(scenario, as_table(scenario, "S" * len(fleets)).assign(shift_minutes=shifts)).mean == 0
            )
        if (key := (fleets, closed_by[shifts].tobytes())) not in values:
            values[key] = model.closing(closed_by[shifts]).value(np.array([seats[fleet] for fleet in fleets])).revenue
        profits[fleets, shifts] = values[key] - cost
    _, solution = solved_for_network(scenario)
    best = max(profits.values())
    assert (solution.profit, profits[key_of(solution.assignment)]) == pytest.approx((best, best), rel=1e-4, abs=0.5)
    assert best - 1e-6 <= solution.bound <= best + 3e-4 * abs(best) + 0.5
    assert evaluate_plan(scenario, solution.assignment, solution).summary["profit"] == pytest.approx(solution.profit)


def tight_turn(connecting=0, **settings):
    """The large aircraft could fly both round trips if `in` landed 10 minutes sooner, or `on` left that much later.

    Passengers from `far`, which is the long-haul fleet's, have just the time to catch `out`.
    """
    fixed, trunk = {"retime_minutes": 0}, {"locked_fleet": "trunk", "retime_minutes": 0}
    flights = [
        ("out", "H", "A", 400, 60),
        ("in", "A", "H", 490, 60),
        ("on", "H", "B", 570, 60, fixed),
        ("home", "B", "H", 700, 60, fixed),
        ("far", "C", "H", 65, 300, trunk),
        ("away", "H", "C", 900, 300, trunk),
    ]
    fleets = [
        {"fleet": "large", "seats": 100},
        {"fleet": "small", "seats": 50},
        {"fleet": "trunk", "max_block_minutes": 300},
    ]
    demand = {"out": 60, "in": 60, "on": 60, "home": 60, "far out": connecting}
    products = [
        {"product_id": legs, "legs": legs, "fare": 100, "demand_mean": n, "demand_std": 0} for legs, n in demand.items()
    ]
    barred = [{"flight_id": flight[0], "fleet": "trunk", "allowed": False} for flight in flights[:4]]
    return scenario_of(flights, fleets, products, barred, **{"retime_minutes": 15} | settings)


@pytest.mark.parametrize("revenue", ["nested", "network", "choice"])
def test_a_flight_moves_only_as_far_as_it_must_and_only_if_that_pays_for_the_connections_lost(revenue):
    for connecting, shifts, gain in ((5, [-10, -10, 0, 0, 0, 0], 1500), (30, [0] * 6, 0)):
        scenario = tight_turn(connecting, revenue=revenue)
        leg, solution = solved_for_network(scenario)
        assert solution.assignment["shift_minutes"].tolist() == shifts
        design = evaluate_plan(scenario, solution.assignment, solution).summary["schedule_design"]
        assert (design["gain"], design["demand_closed"]) == pytest.approx((gain, connecting * bool(gain)), abs=0.5)
        simulated = simulate_plan(scenario, solution.assignment, leg.assignment, solution.fixed_assignment, draws=2)
        assert simulated["gain_over_fixed_schedule"] == pytest.approx(gain)


def test_the_fewest_aircraft_says_how_many_the_windows_save():
    scenario = tight_turn(objective="aircraft")
    solution = solved(scenario)
    summary = evaluate_plan(scenario, solution.assignment, solution).summary
    assert (summary["profit"], summary["bound"], summary["schedule_design"]["aircraft_saved"]) == (-2, -2, 1)


def test_no_bound_is_shown_while_the_fixed_schedule_is_planned():
    seen = []
    solved(tight_turn(revenue="leg"), report=seen.append)
    assert {now.bound for now in seen if now.step.startswith("fixed schedule")} == {None}
    assert seen[-1].bound == pytest.approx(24_000)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"shift_minutes": [-15, -15, 0, 0, 0, 0]}, ""),
        ({"shift_minutes": [-16, -15, 0, 0, 0, 0]}, "moves 1 flight by more than retime_minutes: out"),
        ({"shift_minutes": [-10, -10, 0, 5, 0, 0]}, "more than retime_minutes: home"),
        ({"shift_minutes": [-5, -5, 0, 0, 0, 0]}, "large needs 2 aircraft"),
        ({"fleet": ["", "", "large", "large", "trunk", "trunk"]}, ""),
        ({"fleet": ["large", "large", "", "", "trunk", "trunk"]}, "no fleet to 2 flights: on, home"),
    ],
)
def test_the_checker_follows(changes, fault):
    scenario = tight_turn()
    scenario.flights["optional"] = scenario.flights["flight_id"].isin(["out", "in"])
    faults = check_plan(scenario, as_table(scenario, ["large"] * 4 + ["trunk"] * 2).assign(**changes)).faults
    assert [fault in found for found in faults] == [True] * bool(fault)
