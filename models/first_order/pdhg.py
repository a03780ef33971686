"""The restarted, reflected Halpern iteration of Lu and Yang (Restarted Halpern PDHG for Linear Programming, 2024).

A dive solves a hundred LPs that differ little. HiGHS's interior point and first-order solvers start each from nothing,
and its simplex is slow on these degenerate networks. The answers here are approximate: they guide the search, and give
bounds only through `lagrangian_bound`, which holds for any duals.
"""

from collections.abc import Callable

import numpy as np

from fleetplan.models.arrays import Floats
from fleetplan.models.first_order.awake import Awake, wake
from fleetplan.models.first_order.saddle import build_saddle
from fleetplan.models.first_order.steps import Point, dual_step, take_steps
from fleetplan.models.search.lp import Iterate, Lp

SHORTEST_RUN, USUAL_RUN, LONGEST_RUN = 40, 160, 1000  # steps between restarts
# As shares of the steps so far. Runs must go on growing, or the slowest swings of the prices are never damped.
EARLY_RUN, LATE_RUN = 0.6, 0.15
# Losses, as multiples of the balance, which is about the loss that moves a column all the way in a step.
NEAR_LOSS = 0.02
FIRST_DRIFT = 0.2
IDLE_SHARE = 0.1  # of a full step, for a column that is awake only in case. That lets its rows take longer steps


def solve_first_order(
    lp: Lp, start: Iterate | None, *, tolerance: float, most_steps: int, stop: Callable[[], bool]
) -> Iterate:
    """Iterate until rows are met, and the two objectives agree, to `tolerance`."""
    solver, steps = _Solver(lp, start), 0
    while steps < most_steps and solver.error > tolerance and not stop():
        length = int(max(np.clip(EARLY_RUN * steps, SHORTEST_RUN, USUAL_RUN), min(LATE_RUN * steps, LONGEST_RUN)))
        solver.run(length)
        steps += length
    return solver.saddle.iterate(solver.point, solver.balance, solver.error)


class _Solver:
    def __init__(self, lp: Lp, start: Iterate | None) -> None:
        self.saddle = build_saddle(lp)
        self.point, self.error = self.saddle.point(start), np.inf
        self.balance = start.balance if start and start.balance else _first_balance(lp)
        self._loss = self.saddle.losses(self.point.y)
        self._drift = np.full(len(self._loss), FIRST_DRIFT * self.balance if start else np.inf)

    def run(self, length: int) -> None:
        """Take steps from one anchor, with the columns that could come into use if their losses drift as before."""
        before, near = self.point, NEAR_LOSS * self.balance
        is_busy = (before.x > 0) | (self._loss <= near) | np.isinf(self._drift)
        share = np.where(is_busy, 1.0, IDLE_SHARE * (self._loss <= near + self._drift))
        awake = wake(self.saddle, before.x, share, self.balance)
        self.point = awake.whole(before, take_steps(awake.columns, awake.rows, awake.part_of(before), length))
        loss = self.saddle.losses(self.point.y)
        self._loss, self._drift = loss, abs(loss - self._loss)
        self._rebalance(awake, Point(self.point.x - before.x, self.point.y - before.y))
        self.error = self._error(awake)

    def _rebalance(self, awake: Awake, move: Point) -> None:
        """The side that moved further, in its own steps, gets longer ones."""
        x, y = awake.part_of(Point(move.x, move.y - self.saddle.tilt @ move.y))
        primal, dual = np.sum(x**2 / awake.columns.step), np.sum(y**2 * awake.rows.weight)
        if min(primal, dual) > 1e-18 * self.balance:
            self.balance *= float(np.clip((dual / primal) ** 0.25, 0.5, 2))

    def _error(self, awake: Awake) -> float:
        """The worse of the typical row's violation, in aircraft, and the relative duality gap."""
        lp, loss, (x, y), rows = self.saddle.lp, self._loss, self.point, awake.rows
        prices, excess = y[awake.is_row_awake], (lp.matrix @ x - lp.row_upper)[awake.is_row_awake]
        # What the ground arcs cannot carry is what would move the prices.
        stepped = np.empty_like(prices)
        dual_step(rows._replace(count_row=np.full_like(rows.count_row, -1)), prices, excess, stepped)
        unmet: Floats = (stepped - prices) * rows.weight
        gap = abs(np.sum(prices * unmet)) + np.sum(np.where(loss > 0, loss * x, -loss * np.minimum(lp.upper - x, 1)))
        scale = 1 + abs(lp.offset + np.sum(lp.profit * x))
        return float(max(np.sqrt(np.sum(unmet**2) / (len(y) + 1)) / 10, gap / scale))


def _first_balance(lp: Lp) -> float:
    profit = lp.profit[lp.integer]
    return max(float(np.sqrt(np.sum(profit**2) / max(len(profit), 1))), 1.0) / 2
