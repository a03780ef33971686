"""Last night's plan against tonight's, and the nearest legal plan."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given

from fleetplan.models.network.time_space import build_network
from fleetplan.models.outcome import evaluate_plan
from fleetplan.models.stages.keep import keep_or_replace
from fleetplan.models.stages.nearest_plan import nearest_legal_plan
from tests.models.tiny import SEEDS, as_table, examples, leg_profits, random_scenario, solved
from tests.support import scenario_of

TRIPS = "ABC"


def airline(saving=10, locked="", **settings):
    """Three round trips that earn 10,000 a flight. On fleet Y a flight costs `saving` less than on X."""
    flights = [
        (f"{spoke}{leg}", *ends, 120 * leg, 60, {"locked_fleet": locked if spoke == "A" else ""})
        for spoke in TRIPS
        for leg, ends in enumerate([("H", spoke), (spoke, "H")])
    ]
    fleets = [{"fleet": "X", "aircraft": 3, "cost_per_departure": saving}, {"fleet": "Y", "aircraft": 3}]
    products = [{"product_id": f[0], "legs": f[0], "fare": 200, "demand_mean": 50, "demand_std": 0} for f in flights]
    return scenario_of(flights, fleets, products, revenue="leg", **settings)


def tonight(scenario, previous):
    found = solved(scenario)
    solution, facts = keep_or_replace(scenario, build_network(scenario), found, previous)
    assert solution.bound == found.bound
    return "".join(solution.assignment["fleet"]), facts, evaluate_plan(scenario, solution.assignment, solution).summary


@pytest.mark.parametrize(
    ("saving", "needed", "plan"), [(9, None, "X"), (11, None, "Y"), (50, 50, "X"), (51, 50, "Y"), (1, 0, "Y")]
)
def test_the_plan_changes_only_for_more_than_the_set_gain_a_flight(saving, needed, plan):
    scenario = airline(saving, min_gain_per_change=needed)
    published, facts, summary = tonight(scenario, as_table(scenario, "XXXXXX"))
    assert (published, facts["kept"]) == (6 * plan, "previous" if plan == "X" else None)
    assert facts["previous_plan_profit"] == pytest.approx(60_000 - 6 * saving)
    assert summary["gap"] == pytest.approx(6 * saving / (60_000 - 6 * saving) if plan == "X" else 0, abs=1e-9)


def test_a_plan_that_now_breaks_a_rule_is_mended_as_little_as_can_be():
    scenario = airline(5, locked="Y")
    published, facts, summary = tonight(scenario, as_table(scenario, "XXXXXX"))
    assert (published, facts["kept"], facts["previous_plan_faults"] > 0) == ("YYXXXX", "nearest", True)
    assert "changes 4 more flights to gain 20, or 5.00 each" in summary["notes"][-1]


def test_new_flights_gone_flights_and_a_retired_fleet():
    previous = pd.DataFrame({"flight_id": ["gone", "A0", "B0", "B1"], "fleet": ["X", "X", "retired", "retired"]})
    assert tonight(airline(5), previous)[0] == "XXYYYY"


@examples(15)
@given(seed=SEEDS)
def test_the_nearest_legal_plan_is_that_of_brute_force(seed):
    scenario = random_scenario(seed)
    plans = np.array(list(leg_profits(scenario)))
    assume(len(plans) > 1)
    wanted = np.random.default_rng(seed).choice(scenario.fleets["fleet"].tolist(), plans.shape[1])
    distances = (plans != wanted).sum(axis=1)
    farthest = as_table(scenario, plans[distances.argmax()])
    found = nearest_legal_plan(scenario, build_network(scenario), as_table(scenario, wanted), farthest, 60)
    assert found["fleet"].tolist() in plans[distances == distances.min()].tolist()
