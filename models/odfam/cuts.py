"""Revenue cuts, and the master problem that holds them (thesis 5.11-5.18 and 5.28-5.35)."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Floats
from fleetplan.models.search.compiled import Compiled


@dataclass(frozen=True, eq=False)
class Cut:
    """network revenue <= constant + sum of revenue * x, by bundle and fleet"""

    revenue: Floats
    constant: float = 0.0

    def at(self, weights: Floats) -> float:
        return self.constant + float((self.revenue * weights).sum())


def with_cuts(costs: Compiled, cuts: list[Cut], near: Floats | None = None) -> Compiled:
    """`costs`, a model that earns no revenue, earning the least of the cuts.

    Total network revenue is written as the last cut less a shortfall, in units of an aircraft's worth, and each row
    is centred on the weights `near`. That keeps the dense rows as well scaled as the rest.
    """
    *others, last = cuts
    model = costs.earning(costs.earns + last.revenue)
    lp = replace(model.lp, offset=model.lp.offset + last.constant)
    if not others:
        return replace(model, lp=lp)
    legal, unit = costs.problem.legal, costs.aircraft_worth
    centre = (legal if near is None else near).argmax(axis=1)[:, None]
    rows, right_side = np.zeros((len(others), len(lp.profit))), np.zeros(len(others))
    for place, cut in enumerate(others):
        excess = last.revenue - cut.revenue
        at_centre = np.take_along_axis(excess, centre, axis=1)
        rows[place, costs.columns["x"]] = (excess - at_centre)[legal] / unit
        right_side[place] = (cut.constant - last.constant - at_centre.sum()) / unit
    first_row, column = lp.matrix.shape
    lp = lp.with_rows(sp.csr_array(rows), np.full(len(others), -np.inf), right_side)
    shortfall = sp.csc_array(-(np.arange(len(lp.row_upper)) >= first_row).astype(float)[:, None])
    return replace(
        model,
        lp=lp.with_columns(shortfall, np.array([-unit]), np.array([np.inf])),
        columns=model.columns | {"shortfall": slice(column, column + 1)},
        rows=model.rows | {"cuts": slice(first_row, first_row + len(others))},
        slack_price=np.append(model.slack_price, 0.0),
    )


def blended(cuts: list[Cut], model: Compiled, duals: Floats) -> Cut:
    """The one cut that gives the same LP value as all of them: their mean, weighted by their duals."""
    weights = duals[model.rows["cuts"]] / model.aircraft_worth
    weights = np.append(weights, 1 - weights.sum())
    return Cut(
        np.tensordot(weights, [cut.revenue for cut in cuts], axes=1), float(weights @ [cut.constant for cut in cuts])
    )
