"""Branch and bound on all that could still beat the best plan: it closes the gap, or proves that there is no plan."""

import numpy as np

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import Prices
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.lp.highs import solve_mip
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.parameters import EXACT


def could_improve(incumbent: Incumbent, prices: Prices) -> Bools:
    """The options that reduced costs do not rule out of a better plan."""
    options, best = incumbent.model.problem.options, incumbent.best
    if best is None or not best.legal:
        return options.every
    return (prices.reduced_cost <= prices.bound - best.profit) | options.chosen(best.plan)


def branch_and_bound(incumbent: Incumbent, model: Model, prices: Prices, clock: Clock, seed: int) -> Ints | None:
    """Return the model's best plan if the search ended in time. `model` and `prices` must never understate a plan."""
    best = incumbent.best
    start = model.point(best.plan) if best and best.legal else None
    part = restrict(model, could_improve(incumbent, prices))

    def prove(bound: float) -> None:
        # What reduced costs left out earns no more than the plan in hand. What closed ground arcs left out may.
        if model.closed is None:
            incumbent.prove(bound if incumbent.profit is None else max(bound, incumbent.profit))

    answer = solve_mip(
        part.lp,
        clock,
        start=None if start is None else start[part.columns],
        options={"random_seed": seed, "mip_rel_gap": EXACT.gap_share * incumbent.wanted_gap},
        on_plan=lambda values: incumbent.offer(part.plan(values)),
        on_bound=lambda bound: prove(bound) if np.isfinite(bound) else None,
    )
    plan = None if answer.values is None else part.plan(answer.values)
    incumbent.offer(plan)
    if np.isfinite(answer.bound) or (answer.infeasible and incumbent.profit is None):
        prove(answer.bound)
    if answer.finished and incumbent.correction is None:
        incumbent.exhausted = True
    return plan if answer.finished else None
