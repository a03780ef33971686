"""A proven bound from any duals, however rough."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.arrays import Floats
from fleetplan.models.search.assumptions import unsupported
from fleetplan.models.search.compiled import Compiled

ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Prices:
    bound: float
    loss: Floats  # bundles x fleets: no plan that makes the choice earns more than bound - loss
    duals: Floats


def lagrangian_bound(model: Compiled, duals: Floats) -> Prices:
    """Price every row but cover, and let each bundle take its best fleet at those prices."""
    lp, cover = model.lp, model.rows["cover"]
    if (lp.row_lower[cover] != 1).any() or (lp.row_upper[cover] != 1).any():
        raise unsupported("a cover row other than = 1", "lagrangian_bound")
    duals = feasible_duals(model, duals)
    reduced = lp.profit - lp.matrix.T @ duals
    by_choice = model.by_choice(reduced, -np.inf)
    best = by_choice.max(axis=1)
    parts = np.concatenate([duals * lp.row_upper, best, np.maximum(reduced[model.columns["w"]], 0)])
    bound = lp.offset + parts.sum() + ROUNDING * np.abs(parts).sum()
    if lp.upper[model.columns["ferry_in"]].any():
        bound = np.inf  # the duals make no allowance for legal ferries
    duals[cover] = best
    return Prices(float(bound), best[:, None] - by_choice, duals)


def feasible_duals(model: Compiled, duals: Floats) -> Floats:
    """The nearby duals at which no ground arc earns anything, with 0 on the cover rows.

    An aircraft's price may then only rise along a timeline, and in all by no more than an aircraft costs.
    """
    lines, problem = model.problem.timelines, model.problem
    lp, at = model.lp, model.columns
    duals = lp.signed(duals)
    for slack, rows in (("extra", "plane_count"), ("over", "station_limit")):
        if lp.upper[at[slack]].any():
            duals[model.rows[rows]] = np.minimum(duals[model.rows[rows]], -lp.profit[at[slack]])
    duals[model.rows["cover"]] = 0
    if (on_cuts := duals[model.rows["cuts"]].sum()) > 0:
        duals[model.rows["cuts"]] *= min(-lp.profit[at["shortfall"]][0] / on_cuts, 1)
    price = pd.Series(duals[model.rows["balance"]]).groupby(lines.timeline).cummax().to_numpy()
    aircraft_price = (
        duals[model.rows["plane_count"]][lines.fleet] - lp.profit[at["ground"]][lines.first][lines.timeline]
    )
    if problem.schedule.cyclic:
        duals[model.rows["balance"]] = np.minimum(price, price[lines.first][lines.timeline] + aircraft_price)
    else:
        duals[model.rows["balance"]] = np.clip(price, -aircraft_price, 0)
    return duals
