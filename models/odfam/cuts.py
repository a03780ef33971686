"""Revenue cuts, and the master problem that holds them (thesis 5.11-5.18 and 5.28-5.35)."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.fam.blocks import Rows, Slack
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.problem import Problem
from fleetplan.models.fam.variables import taken


@dataclass(frozen=True, eq=False)
class Cut:
    """network revenue <= constant + sum over options of revenue * x"""

    revenue: Floats
    constant: float = 0.0

    def at(self, weights: Floats) -> float:
        return self.constant + float((self.revenue * weights).sum())


def with_cuts(costs: Model, cuts: list[Cut], near: Floats | None = None) -> Model:
    """`costs`, a model that earns no revenue, earning the least of the cuts.

    Total network revenue is written as the last cut less a shortfall, in units of an aircraft's worth, and each row
    is centred on the weights `near`. That keeps the dense rows as well scaled as the rest.
    """
    *others, last = cuts
    model = costs.earning(costs.earns + last.revenue)
    model = replace(model, lp=replace(model.lp, offset=model.lp.offset + last.constant))
    if not others:
        return model
    options, unit = costs.problem.options, costs.aircraft_worth
    excess = last.revenue - np.array([cut.revenue for cut in others])
    at_centre = excess[:, options.first if near is None else options.best(near)]
    side = np.array([cut.constant for cut in others]) - last.constant - at_centre.sum(axis=1)

    def revenue_cuts(_: Problem) -> Rows:
        """last cut - other cut <= shortfall"""
        terms = sp.csr_array(excess - at_centre[:, options.bundle])
        return Rows({taken: terms}, at_most=side, slack=Slack(unit, one_for_all=True))

    return model.with_rule(revenue_cuts).permitting({revenue_cuts: unit})


def blended(cuts: list[Cut], model: Model, duals: Floats) -> Cut:
    """The one cut that gives the same LP value as all of them: their mean, weighted by the duals of the last rows."""
    weights = duals[len(duals) - len(cuts) + 1 :] / model.aircraft_worth
    weights = np.append(weights, 1 - weights.sum())
    return Cut(
        np.tensordot(weights, [cut.revenue for cut in cuts], axes=1), float(weights @ [cut.constant for cut in cuts])
    )
