"""A proven bound from any duals, however rough: the Lagrangian relaxation of every rule but cover."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.jit import compiled
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.rules import balance, cover
from fleetplan.models.fam.variables import ground, taken, type_present

ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Prices:
    bound: float
    reduced_cost: Floats  # by option: no plan that takes it earns more than the bound less this
    duals: Floats


def lagrangian_bound(
    model: Model, duals: Floats | None = None, allowed: Bools | None = None, present: Bools | bool = False
) -> Prices:
    """y b + sum over bundles of max over options of (c - y A) + sum over other columns of upper * max(c - y A, 0)

    With no duals the bound is loose, but it takes no time. With `allowed` options, and types that count as `present`
    at stations, it holds only for the plans that keep to those.
    """
    lp, options, x = model.lp, model.problem.options, model.columns[taken]
    duals = feasible_duals(model, np.zeros(len(lp.row_upper)) if duals is None else duals)
    reduced = lp.profit - lp.matrix.T @ duals
    gain, upper = reduced.clip(0), lp.upper[x.stop :]
    if allowed is not None:
        types, w = model.problem.types, model.columns[type_present]
        reduced[x][~allowed] = -np.inf
        is_certain = (types.certain(allowed) | present)[types.pairs]
        gain[w] = np.where(is_certain, reduced[w], gain[w] * types.seen(allowed)[types.pairs])
    best, gain = options.greatest(reduced[x]), gain[x.stop :]
    parts = np.concatenate([duals * lp.row_upper, best, gain * np.where(np.isinf(upper), 0, upper)])
    bound = lp.offset + parts.sum() + ROUNDING * np.abs(parts).sum()
    if (gain[np.isinf(upper)] > ROUNDING * (1 + np.abs(duals).max())).any():
        bound = np.inf
    duals[model.rows(cover)] = best
    return Prices(float(bound), best[options.bundle] - reduced[x], duals)


def feasible_duals(model: Model, duals: Floats) -> Floats:
    """The nearby duals at which neither legal slack nor a ground arc earns anything, with 0 on the cover rows."""
    duals = model.lp.signed(duals)
    duals[model.rows(cover)] = 0
    duals *= _scale_for_legal_slack(model, duals)
    duals[model.rows(balance)] = _node_prices(model, duals)
    return duals


def _scale_for_legal_slack(model: Model, duals: Floats) -> Floats:
    entries, slack = model.slack_entries, slice(model.first_slack, None)
    earned, price = -(entries.T @ duals), -model.lp.profit[slack]
    factor = np.divide(price, earned, out=np.ones(len(price)), where=(model.lp.upper[slack] > 0) & (earned > price))
    scale = np.ones(len(duals))
    np.minimum.at(scale, entries.indices, np.repeat(factor, np.diff(entries.indptr)))
    return scale


def _node_prices(model: Model, duals: Floats) -> Floats:
    """An aircraft's price may only rise along a timeline, and in all by no more than a counted aircraft costs."""
    lines, nodes = model.problem.timelines, model.rows(balance)
    price = _rising(duals[nodes], lines.opens)
    others, counted = duals.copy(), model.columns[ground].start + lines.first
    others[nodes] = 0
    aircraft_price = (model.lp.matrix.T @ others - model.lp.profit)[counted][lines.timeline]
    if model.problem.schedule.cyclic:
        return np.asarray(np.minimum(price, price[lines.first][lines.timeline] + aircraft_price))
    return np.asarray(np.clip(price, -aircraft_price, 0))


@compiled
def _rising(prices: Floats, opens: Bools) -> Floats:
    rising = prices.copy()
    for node in range(len(prices)):
        rising[node] = prices[node] if opens[node] else max(prices[node], rising[node - 1])
    return rising
