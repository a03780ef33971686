"""How connecting products tie the bid prices of legs together: the linear system of a Newton step."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand

_ACCURACY = 0.01
_STIFF_SHARE = 0.3
_MOST_CG_STEPS = 200


class LegCoupling:
    """Solves (uses @ diag(weight) @ uses.T + diag(damping)) @ step = excess, on a pattern that is laid out once."""

    def __init__(self, uses: sp.csr_array) -> None:
        self._uses = uses
        self.legs_of = uses.T.tocsr()
        flights, products = uses.shape
        starts, leg = self.legs_of.indptr, self.legs_of.indices.astype(np.int64)
        product = np.repeat(np.arange(products), np.diff(starts))
        keys, owners = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        for apart in range(1, np.diff(starts).max(initial=0)):
            at = np.flatnonzero(product[apart:] == product[:-apart])
            keys.append(leg[at] * flights + leg[at + apart])
            owners.append(product[at])
        pairs, pair = np.unique(np.concatenate(keys), return_inverse=True)
        self._first, self._second = np.divmod(pairs, max(flights, 1))
        self._row_starts = np.searchsorted(self._first, np.arange(flights + 1))
        self._on_pair = sp.csr_array((np.ones(len(pair)), (pair, np.concatenate(owners))), shape=(len(pairs), products))

    def solve(self, weight: Floats, damping: Floats, excess: Floats, worth: Floats) -> Floats:
        """A step that leaves only a small part of the excess, where a seat on each leg counts by its `worth`."""
        diagonal = self._uses @ weight + damping
        coupling = np.asarray(self._on_pair @ weight, dtype=float)
        upper = sp.csr_array((coupling, self._second, self._row_starts), shape=(len(excess), len(excess)))
        lower = upper.T
        return _conjugate_gradients(
            lambda step: diagonal * step + upper @ step + lower @ step,
            self._preconditioner(weight, diagonal),
            excess,
            worth,
        )

    def _preconditioner(self, weight: Floats, diagonal: Floats) -> Callable[[Floats], Floats]:
        """Exact in the few products that dominate their legs, which are what makes the system ill-conditioned."""
        stiff = weight * (self.legs_of @ (1 / diagonal)) > _STIFF_SHARE
        coupling = self._on_pair @ (weight * stiff)
        kept = np.flatnonzero(coupling)
        if not len(kept):
            return lambda residual: residual / diagonal
        first, second, each = self._first[kept], self._second[kept], np.arange(len(diagonal))
        values = np.concatenate([coupling[kept], coupling[kept], diagonal * (1 + 1e-13)])
        matrix = sp.csc_array((values, (np.concatenate([first, second, each]), np.concatenate([second, first, each]))))
        return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1).solve


def dot(left: Floats, right: Floats) -> float:
    """An inner product that stays out of BLAS, whose threads stall when the solver has the cores."""
    return float(np.einsum("i,i", left, right))


def _conjugate_gradients(
    times: Callable[[Floats], Floats], precondition: Callable[[Floats], Floats], target: Floats, worth: Floats
) -> Floats:
    solution, residual = np.zeros(len(target)), target
    direction = precondition(residual)
    size, small_enough = dot(residual, direction), _ACCURACY * dot(np.abs(target), worth)
    for _ in range(_MOST_CG_STEPS):
        image = times(direction)
        curvature = dot(direction, image)
        if dot(np.abs(residual), worth) <= small_enough or min(size, curvature) <= 0:
            break
        solution, residual = solution + size / curvature * direction, residual - size / curvature * image
        steepest = precondition(residual)
        size, last_size = dot(residual, steepest), size
        direction = steepest + size / last_size * direction
    return solution


_COUPLINGS: WeakKeyDictionary[Demand, LegCoupling] = WeakKeyDictionary()


def coupling_of(demand: Demand) -> LegCoupling:
    if demand not in _COUPLINGS:
        _COUPLINGS[demand] = LegCoupling(demand.uses)
    return _COUPLINGS[demand]
