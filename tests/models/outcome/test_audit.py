import math

import pytest

from fleetplan.models.errors import SolverError
from fleetplan.models.outcome import evaluate_plan
from tests.models.outcome.cases import BEST, COST, LEG_REVENUE, NETWORK_REVENUE, solution_of, two_spokes

PROFIT = LEG_REVENUE - COST


def summary_of(profit, bound, fleets=BEST, revenue="leg"):
    solution = solution_of(fleets, profit, bound)
    return evaluate_plan(two_spokes(revenue=revenue), solution.assignment, solution).summary


@pytest.mark.parametrize(("gap", "status"), [(0.0, "optimal"), (0.00009, "optimal"), (0.00011, "feasible")])
def test_optimal_only_within_the_gap(gap, status):
    summary = summary_of(PROFIT, PROFIT * (1 + gap))
    assert (summary["status"], summary["gap"]) == (status, pytest.approx(gap))


@pytest.mark.parametrize("bound", [None, math.inf])
def test_without_a_bound_nothing_is_proven(bound):
    summary = summary_of(PROFIT, bound)
    assert (summary["status"], summary["bound"], summary["gap"]) == ("feasible", None, None)


def test_a_bound_just_below_the_profit_is_lifted():
    summary = summary_of(PROFIT, PROFIT * (1 - 5e-7))
    assert summary["bound"] == summary["profit"]


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ((PROFIT, PROFIT * (1 - 3e-6)), "exceeds the bound"),
        ((PROFIT, math.nan), "exceeds the bound"),
        ((PROFIT * (1 + 3e-6), None), "its profit is"),
        ((math.nan, None), "its profit is"),
        ((PROFIT, None, BEST | {"HA": "small"}), "breaks"),
        (((NETWORK_REVENUE - COST) * (1 + 5e-5), None, BEST, "network"), "its profit is"),
    ],
)
def test_a_false_claim_is_refused(claims, reason):
    with pytest.raises(SolverError, match=reason):
        summary_of(*claims)


def test_network_profit_may_differ_by_the_allocations_tolerance():
    profit = NETWORK_REVENUE - COST
    assert summary_of(profit * (1 + 1e-5), None, revenue="network")["profit"] == pytest.approx(profit, rel=3e-6)
