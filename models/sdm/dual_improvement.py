"""The second-stage master (thesis 3.8): the best duals among the mixtures of earlier ones."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.model import Model
from fleetplan.models.lp.highs import solve_simplex
from fleetplan.models.lp.program import Lp
from fleetplan.models.sdm.pricing import Dual, Pricer


@dataclass(frozen=True, eq=False)
class Mixture:
    dual: Dual
    weights: Floats
    value: float  # the least Lagrangian among the mixtures, as far as the known columns tell: not a bound


def best_mixture(model: Model, pricer: Pricer, duals: list[Dual], clock: Clock) -> Mixture | None:
    """max z  s.t.  one column a group (3.42),  z <= the Lagrangian of the chosen columns at each dual (3.41, 3.43).

    The duals of the second set of rows are the weights (3.45). None if a group has no column yet, or time ran out.
    """
    pool, groups = pricer.pool, pricer.blocks.groups
    values = np.array([dual.reduced for dual in duals]) @ pool.points(model)
    best = np.array([pool.best_values(row) for row in values])
    if np.isinf(best).any():
        return None
    # Measured from each dual's best columns and the lowest Lagrangian, the numbers are small and z is at most 0.
    lagrangians = np.array([dual.constant for dual in duals]) + best.sum(axis=1)
    reduced_costs, scale = best[:, pool.group] - values, model.aircraft_worth
    by_dual = sp.csr_array(np.column_stack([reduced_costs / scale, -np.ones(len(duals))]))
    variables = len(pool) + 1
    lp = Lp.over(np.append(np.zeros(len(pool)), -1.0), np.full(variables, np.inf), np.zeros(variables, dtype=bool))
    lp = lp.with_rows(by_dual, np.full(len(duals), -np.inf), (lagrangians - lagrangians.min()) / scale)
    lp = lp.with_rows(membership(np.append(pool.group, -1), groups), np.ones(groups), np.ones(groups))
    answer = solve_simplex(lp, clock)
    if answer.duals is None or not answer.finished:
        return None
    weights = answer.duals[: len(duals)].clip(0)
    weights[lagrangians.argmin()] += max(1 - weights.sum(), 0)
    weights /= weights.sum()
    mixed = pricer.dual(model, weights @ np.array([dual.prices for dual in duals]))
    # The linearity check: a column that is best at every dual in the mixture is best at the mixture.
    proven = np.array([dual.best_column for dual, weight in zip(duals, weights, strict=True) if weight > 0])
    mixed.best_column[:] = np.where((proven == proven[0]).all(axis=0), proven[0], -1)
    return Mixture(mixed, weights, lagrangians.min() + scale * answer.value)


def kept_duals(duals: list[Dual], mixture: Mixture, option: str, memory: int) -> list[Dual]:
    """What the next major iteration's dual is mixed with: the thesis's options 1 (all), 2 (recent) and 3 (line)."""
    if option == "line":
        return [mixture.dual]
    if option == "recent" and len(duals) >= memory:
        return [dual for place, dual in enumerate(duals) if place != mixture.weights.argmin()]
    return duals
