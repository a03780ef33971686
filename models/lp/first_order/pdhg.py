"""The primal-dual hybrid gradient method (PDHG), restarted and reflected, with Halpern's anchor.

It follows Lu and Yang (Restarted Halpern PDHG for Linear Programming, 2024).
A dive solves a hundred LPs that differ little. HiGHS's interior point and first-order solvers start each from nothing,
and its simplex is slow on these degenerate networks. The answers here are approximate: they guide the search, and give
bounds only through `lagrangian_bound`, which holds for any duals.
"""

from collections.abc import Callable

import numpy as np

from fleetplan.models.lp.first_order.restart import State, reduced_costs, run
from fleetplan.models.lp.first_order.saddle import build_saddle
from fleetplan.models.lp.first_order.steps import Point
from fleetplan.models.lp.parameters import FIRST_ORDER
from fleetplan.models.lp.program import Iterate, Lp


def solve_first_order(
    lp: Lp, start: Iterate | None, *, tolerance: float, most_steps: int, stop: Callable[[], bool]
) -> Iterate:
    """Iterate until rows are met, and the two objectives agree, to `tolerance`."""
    saddle, steps, error = build_saddle(lp), 0, np.inf
    whole, (x, y) = saddle.structure(), saddle.point(start)
    weight = start.primal_weight if start and start.primal_weight else _first_primal_weight(lp)
    drift = np.full(len(x), FIRST_ORDER.first_drift * weight if start else np.inf)
    state = State(x, y, reduced_costs(whole.columns, y), drift)
    while steps < most_steps and error > tolerance and not stop():
        early = min(max(FIRST_ORDER.early_run_share * steps, FIRST_ORDER.shortest_run), FIRST_ORDER.usual_run)
        length = int(max(early, min(FIRST_ORDER.late_run_share * steps, FIRST_ORDER.longest_run)))
        weight, error = run(whole, state, weight, length, FIRST_ORDER)
        steps += length
    return saddle.iterate(Point(x, y), weight, error)


def _first_primal_weight(lp: Lp) -> float:
    profit = lp.profit[lp.integer]
    return max(float(np.sqrt(np.sum(profit**2) / max(len(profit), 1))), 1.0) / 2
