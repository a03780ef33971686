"""LP relaxations of the model, each started from the one before."""

from dataclasses import dataclass, replace

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.fam.variables import taken
from fleetplan.models.lp.program import Iterate
from fleetplan.models.lp.solving import Effort, solve_lp
from fleetplan.models.search.parameters import EXACT, RELAXATION


@dataclass(frozen=True, eq=False)
class Relaxation:
    """An approximate LP optimum in the full model's rows and columns. `value` is not a bound."""

    iterate: Iterate
    weights: Floats  # by option
    value: float
    slack: float

    @classmethod
    def at_zero(cls, model: Model) -> "Relaxation":
        rows, columns = model.lp.matrix.shape
        return cls(Iterate(np.zeros(columns), np.zeros(rows)), np.zeros(len(model.problem.options)), 0.0, 0.0)

    @property
    def needs_slack(self) -> bool:
        return self.slack > RELAXATION.least_slack


def relax(
    model: Model,
    allowed: Bools,
    start: Relaxation | None,
    effort: Effort,
    clock: Clock,
    *,
    narrowed: bool = False,
    present: Bools | bool = False,
) -> Relaxation:
    """Solve the LP over the allowed options, with every slack open at its price.

    If the options were just `narrowed`, the LP may have no legal solution, and more care is taken to find that out.
    """
    part = restrict(model, allowed, elastic=True, present=present)
    warm = None
    if start is not None:
        before = start.iterate.resized(*model.lp.matrix.shape)
        warm = Iterate(before.values[part.columns], part.shrunk_duals(before.duals), before.primal_weight)
    found = solve_lp(part.lp, warm, effort, clock)
    suspect = start and max(RELAXATION.suspect_error, RELAXATION.suspect_growth * start.iterate.error)
    if narrowed and suspect and found.error > suspect:
        # Rows that stay unmet suggest that the step needs slack, which shows only once the duals have risen to it.
        rising = replace(found, primal_weight=RELAXATION.rising_weight * found.primal_weight)
        found = solve_lp(part.lp, rising, Effort(2 * effort.tolerance, 2 * effort.most_steps), clock)
    values = part.whole(found.values)
    return Relaxation(
        Iterate(values, part.whole_duals(found.duals), _next_primal_weight(warm, found), found.error),
        weights=values[model.columns[taken]],
        value=part.lp.estimate(found),
        slack=float(values[model.is_slack].sum()),
    )


def narrow(model: Model, allowed: Bools, start: Relaxation, effort: Effort, clock: Clock) -> "Node | None":
    """The LP with fewer options, less those that the stations' limits then rule out; None if a bundle has none."""
    allowed = model.problem.types.within_limits(allowed)
    if not model.problem.options.covers(allowed):
        return None
    return Node(allowed, relax(model, allowed, start, effort, clock, narrowed=True))


def is_refuted(
    model: Model, allowed: Bools, near: Relaxation, effort: Effort, clock: Clock, present: Bools | bool = False
) -> bool:
    """With no profit at all a legal plan earns 0, so a bound below 0 proves that there is none."""
    model, start = model.without_profit(), replace(near, iterate=Iterate(near.iterate.values, 0 * near.iterate.duals))
    least_slack = relax(model, allowed, start, effort, clock, present=present)
    return lagrangian_bound(model, least_slack.iterate.duals, allowed, present).bound < EXACT.refuting_bound


@dataclass(frozen=True, eq=False)
class Node:
    """A place in a dive: the options that are still allowed, and the LP's answer over them."""

    allowed: Bools
    relaxation: Relaxation

    @property
    def value(self) -> float:
        return self.relaxation.value


def _next_primal_weight(warm: Iterate | None, found: Iterate) -> float:
    """An LP that ends near infeasibility skews the primal weight, so only a part of any change is handed on."""
    if warm is None or not warm.primal_weight or not found.primal_weight:
        return found.primal_weight or (warm.primal_weight if warm else 0.0)
    change = min(found.primal_weight / warm.primal_weight, RELAXATION.most_weight_rise)
    return float(warm.primal_weight * change**RELAXATION.weight_smoothing)
