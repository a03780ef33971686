"""The primal-dual hybrid gradient method (PDHG), restarted and reflected, with Halpern's anchor.

It follows Lu and Yang (Restarted Halpern PDHG for Linear Programming, 2024).
A dive solves a hundred LPs that differ little. HiGHS's interior point and first-order solvers start each from nothing,
and its simplex is slow on these degenerate networks. The answers here are approximate: they guide the search, and give
bounds only through `lagrangian_bound`, which holds for any duals.
"""

from collections.abc import Callable

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.lp.first_order.saddle import build_saddle
from fleetplan.models.lp.first_order.steps import Point, dual_step, take_steps
from fleetplan.models.lp.first_order.working_set import WorkingSet, working_set
from fleetplan.models.lp.parameters import FIRST_ORDER
from fleetplan.models.lp.program import Iterate, Lp


def solve_first_order(
    lp: Lp, start: Iterate | None, *, tolerance: float, most_steps: int, stop: Callable[[], bool]
) -> Iterate:
    """Iterate until rows are met, and the two objectives agree, to `tolerance`."""
    solver, steps = _Solver(lp, start), 0
    while steps < most_steps and solver.error > tolerance and not stop():
        early = np.clip(FIRST_ORDER.early_run_share * steps, FIRST_ORDER.shortest_run, FIRST_ORDER.usual_run)
        length = int(max(early, min(FIRST_ORDER.late_run_share * steps, FIRST_ORDER.longest_run)))
        solver.run(length)
        steps += length
    return solver.saddle.iterate(solver.point, solver.primal_weight, solver.error)


class _Solver:
    def __init__(self, lp: Lp, start: Iterate | None) -> None:
        self.saddle = build_saddle(lp)
        self.point, self.error = self.saddle.point(start), np.inf
        self.primal_weight = start.primal_weight if start and start.primal_weight else _first_primal_weight(lp)
        self._cost = self.saddle.reduced_costs(self.point.y)
        self._drift = np.full(len(self._cost), FIRST_ORDER.first_drift * self.primal_weight if start else np.inf)

    def run(self, length: int) -> None:
        """Take steps from one anchor, with the columns that could enter if their reduced costs drift as before."""
        before, near = self.point, FIRST_ORDER.near_reduced_cost * self.primal_weight
        is_active = (before.x > 0) | (self._cost <= near) | np.isinf(self._drift)
        share = np.where(is_active, 1.0, FIRST_ORDER.idle_step_share * (self._cost <= near + self._drift))
        working = working_set(self.saddle, before.x, share, self.primal_weight)
        self.point = working.whole(before, take_steps(working.columns, working.rows, working.part_of(before), length))
        cost = self.saddle.reduced_costs(self.point.y)
        self._cost, self._drift = cost, abs(cost - self._cost)
        self._update_primal_weight(working, Point(self.point.x - before.x, self.point.y - before.y))
        self.error = self._error(working)

    def _update_primal_weight(self, working: WorkingSet, move: Point) -> None:
        """The side that moved further, in its own steps, gets longer ones."""
        x, y = working.part_of(Point(move.x, move.y - self.saddle.tilt @ move.y))
        primal, dual = np.sum(x**2 / working.columns.step), np.sum(y**2 * working.rows.weight)
        if min(primal, dual) > 1e-18 * self.primal_weight:
            change, most = np.sqrt(dual / primal) ** FIRST_ORDER.weight_smoothing, FIRST_ORDER.most_weight_change
            self.primal_weight *= float(np.clip(change, 1 / most, most))

    def _error(self, working: WorkingSet) -> float:
        """The worse of the typical row's violation, in aircraft, and the relative duality gap."""
        lp, cost, (x, y), rows = self.saddle.lp, self._cost, self.point, working.rows
        prices, excess = y[working.has_row], (lp.matrix @ x - lp.row_upper)[working.has_row]
        # What the ground arcs cannot carry is what would move the prices.
        stepped = np.empty_like(prices)
        dual_step(rows._replace(count_row=np.full_like(rows.count_row, -1)), prices, excess, stepped)
        unmet: Floats = (stepped - prices) * rows.weight
        gap = abs(np.sum(prices * unmet)) + np.sum(np.where(cost > 0, cost * x, -cost * np.minimum(lp.upper - x, 1)))
        scale = 1 + abs(lp.offset + np.sum(lp.profit * x))
        return float(max(np.sqrt(np.sum(unmet**2) / (len(y) + 1)) / FIRST_ORDER.violation_scale, gap / scale))


def _first_primal_weight(lp: Lp) -> float:
    profit = lp.profit[lp.integer]
    return max(float(np.sqrt(np.sum(profit**2) / max(len(profit), 1))), 1.0) / 2
