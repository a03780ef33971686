"""LP relaxations, each started from the one before."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Bools, Floats
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.highs import solve_simplex
from fleetplan.models.search.lp import Iterate, Lp
from fleetplan.models.search.restriction import restrict

SIMPLEX_COLUMNS = 1500  # up to here simplex is as quick, and exact
SUSPECT_ERROR = 1e-3


@dataclass(frozen=True)
class Effort:
    tolerance: float
    most_steps: int
    may_need_slack: bool = False  # choices were just ruled out, so the LP may have no legal solution


ROOT = Effort(1e-4, 5000)
FINE = Effort(2e-6, 5000)
FIRST_STEP = Effort(6e-5, 1200, may_need_slack=True)  # of a dive, which may start far from the root
STEP = Effort(6e-5, 400, may_need_slack=True)


@dataclass(frozen=True, eq=False)
class Relaxation:
    """An approximate LP optimum in the full model's rows and columns. `value` is not a bound."""

    iterate: Iterate
    weights: Floats  # bundles x fleets
    value: float
    slack: float


def solve_lp(lp: Lp, start: Iterate | None, effort: Effort, clock: Clock) -> Iterate:
    if len(lp.profit) <= SIMPLEX_COLUMNS:
        answer = solve_simplex(lp, clock)
        if answer.finished and answer.values is not None and answer.duals is not None:
            return Iterate(answer.values, answer.duals, error=0.0)
    elif not clock.expired():
        from fleetplan.models.first_order.pdhg import solve_first_order  # numba takes a while to load

        return solve_first_order(
            lp, start, tolerance=effort.tolerance, most_steps=effort.most_steps, stop=clock.expired
        )
    return start or Iterate(np.zeros(len(lp.profit)), np.zeros(len(lp.row_upper)))


def relax(model: Compiled, allowed: Bools, start: Relaxation | None, effort: Effort, clock: Clock) -> Relaxation:
    """Solve the LP over the allowed choices, with every slack open at its price."""
    part = restrict(model, allowed, elastic=True)
    warm = None
    if start is not None:
        before = start.iterate.resized(*model.lp.matrix.shape)
        warm = Iterate(before.values[part.columns], part.shrunk_duals(before.duals), before.balance)
    found = solve_lp(part.lp, warm, effort, clock)
    if start and effort.may_need_slack and found.error > max(SUSPECT_ERROR, 3 * start.iterate.error):
        # Rows that stay unmet suggest that the step needs slack, which shows only once the duals have climbed to it.
        climbing = Iterate(found.values, found.duals, 10 * found.balance)
        found = solve_lp(part.lp, climbing, Effort(2 * effort.tolerance, 2 * effort.most_steps), clock)
    values = part.whole(found.values)
    return Relaxation(
        Iterate(values, part.whole_duals(found.duals), _next_balance(warm, found), found.error),
        weights=model.by_choice(values),
        value=part.lp.estimate(found),
        slack=float(values[model.is_slack].sum()),
    )


def _next_balance(warm: Iterate | None, found: Iterate) -> float:
    """An LP that ends near infeasibility skews the balance, so only a part of any change is handed on."""
    if warm is None or not warm.balance or not found.balance:
        return found.balance or (warm.balance if warm else 0.0)
    return float(warm.balance * min(found.balance / warm.balance, 4) ** 0.4)
