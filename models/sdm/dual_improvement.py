"""The second-stage master (thesis 3.8): the best duals among the mixtures of earlier ones."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Floats
from fleetplan.models.graphs import membership
from fleetplan.models.sdm.pricing import Dual, Pricer
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.highs import solve_simplex
from fleetplan.models.search.lp import Lp


@dataclass(frozen=True, eq=False)
class Mixture:
    dual: Dual
    weights: Floats
    value: float  # the least Lagrangian among the mixtures, as far as the known plans tell: not a bound


def best_mixture(model: Compiled, pricer: Pricer, duals: list[Dual], clock: Clock) -> Mixture | None:
    """max z  s.t.  one plan a group (3.42),  z <= the Lagrangian of the chosen plans at each dual (3.41, 3.43).

    The duals of the second set of rows are the weights (3.45). None if a group has no plan yet, or time ran out.
    """
    pool, groups = pricer.pool, pricer.blocks.groups
    values = np.array([dual.reduced for dual in duals]) @ pool.points(model)
    best = np.array([pool.best_values(row) for row in values])
    if np.isinf(best).any():
        return None
    # Measured from each dual's best plans and the lowest Lagrangian, the numbers are small and z is at most 0.
    lagrangians = np.array([dual.constant for dual in duals]) + best.sum(axis=1)
    losses, scale = best[:, pool.group] - values, model.aircraft_worth
    by_dual = sp.csr_array(np.column_stack([losses / scale, -np.ones(len(duals))]))
    lp = Lp(
        sp.vstack([by_dual, membership(np.append(pool.group, -1), groups)], format="csc"),
        row_lower=np.concatenate([np.full(len(duals), -np.inf), np.ones(groups)]),
        row_upper=np.concatenate([(lagrangians - lagrangians.min()) / scale, np.ones(groups)]),
        profit=np.append(np.zeros(len(pool)), -1.0),
        upper=np.full(len(pool) + 1, np.inf),
        integer=np.zeros(len(pool) + 1, dtype=bool),
    )
    answer = solve_simplex(lp, clock)
    if answer.duals is None or not answer.finished:
        return None
    weights = answer.duals[: len(duals)].clip(0)
    weights[lagrangians.argmin()] += max(1 - weights.sum(), 0)
    weights /= weights.sum()
    mixed = pricer.dual(model, weights @ np.array([dual.prices for dual in duals]))
    # The linearity check: a plan that is best at every dual in the mixture is best at the mixture.
    proven = np.array([dual.best_plan for dual, weight in zip(duals, weights, strict=True) if weight > 0])
    mixed.best_plan[:] = np.where((proven == proven[0]).all(axis=0), proven[0], -1)
    return Mixture(mixed, weights, lagrangians.min() + scale * answer.value)


def kept_duals(duals: list[Dual], mixture: Mixture, option: str, memory: int) -> list[Dual]:
    """What the next major iteration's dual is mixed with: the thesis's options 1 (all), 2 (recent) and 3 (line)."""
    if option == "line":
        return [mixture.dual]
    if option == "recent" and len(duals) >= memory:
        return [dual for place, dual in enumerate(duals) if place != mixture.weights.argmin()]
    return duals
