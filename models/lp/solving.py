"""An LP solved by simplex if it is small, and otherwise by the first-order method from an earlier answer."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.clock import Clock
from fleetplan.models.lp.first_order.pdhg import solve_first_order
from fleetplan.models.lp.highs import solve_simplex
from fleetplan.models.lp.parameters import SOLVER_CHOICE
from fleetplan.models.lp.program import Iterate, Lp


@dataclass(frozen=True)
class Effort:
    """When the first-order method stops."""

    tolerance: float
    most_steps: int


def is_small(lp: Lp) -> bool:
    return len(lp.profit) <= SOLVER_CHOICE.simplex_columns


def solve_lp(lp: Lp, start: Iterate | None, effort: Effort, clock: Clock) -> Iterate:
    if is_small(lp):
        answer = solve_simplex(lp, clock)
        if answer.finished and answer.values is not None and answer.duals is not None:
            return Iterate(answer.values, answer.duals, error=0.0)
    elif not clock.expired():
        return solve_first_order(
            lp, start, tolerance=effort.tolerance, most_steps=effort.most_steps, stop=clock.expired
        )
    return start or Iterate(np.zeros(len(lp.profit)), np.zeros(len(lp.row_upper)))
