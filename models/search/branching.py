"""The choice of a station and type to branch on, by pseudo-costs (Achterberg, Koch and Martin, 2005).

In one branch the type is barred from the station. In the other it counts as present, and takes up a part of the limit.
"""

from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.fam.problem import Problem
from fleetplan.models.search.parameters import TREE


@dataclass(frozen=True)
class Branching:
    station: int
    kind: int
    change: tuple[float, float]  # in the type's presence, in each branch
    expected: tuple[float, float]  # fall of the LP's value
    is_known: bool


@dataclass(eq=False)
class PseudoCosts:
    """The mean fall of the LP's value for each unit of presence: branches x stations x types."""

    problem: Problem
    _fall: Floats = field(init=False)
    _change: Floats = field(init=False)
    _distinct: Ints = field(init=False)

    def __post_init__(self) -> None:
        types = self.problem.types
        self._fall, self._change = np.zeros((2, 2, len(types.limit), types.count))
        # The stations of one bundle would all give the same branches.
        ruled = {tuple(types.visits[[station]].indices): station for station in np.flatnonzero(types.is_ruled)}
        self._distinct = np.array(sorted(ruled.values()), dtype=np.int64)

    def ranked(self, weights: Floats, present: Bools) -> list[Branching]:
        """The types that the LP has partly at a station where that breaks the limit, or saves on the penalty."""
        types, stations = self.problem.types, self._distinct
        visits = types.visits[stations]
        presence = np.maximum.reduceat(types.by_bundle(weights)[visits.indices], visits.indptr[:-1])
        presence[present[stations]] = 1
        in_doubt = ((presence > TREE.whole).sum(axis=1) > types.stated_limit[stations]) | types.is_priced
        row, kind = np.nonzero(in_doubt[:, None] & (presence > TREE.whole) & (presence < 1 - TREE.whole))
        station, change = stations[row], np.array([presence[row, kind], 1 - presence[row, kind]])
        size = visits @ np.bincount(self.problem.bundle_of)
        flights = self._change[:, stations].sum(axis=2) @ size
        usual = (self._fall.sum(axis=(1, 2)) + 1e-9) / (flights + 1e-9)  # for each flight at the station
        seen = self._change[:, station, kind]
        expected = (
            change * (self._fall[:, station, kind] + TREE.prior * usual[:, None] * size[row]) / (seen + TREE.prior)
        )
        is_known = seen.sum(axis=0) > TREE.reliable
        return [
            Branching(int(station[at]), int(kind[at]), tuple(change[:, at]), tuple(expected[:, at]), bool(is_known[at]))
            for at in np.argsort(-score(*expected))
        ]

    def learn(self, branching: Branching, falls: Floats) -> None:
        self._fall[:, branching.station, branching.kind] += falls
        self._change[:, branching.station, branching.kind] += branching.change


def score(one: Floats, other: Floats) -> Floats:
    """The product of the two branches' falls, the lesser counting as at least a share of the greater."""
    greater = np.maximum(one, other)
    product: Floats = greater * (np.minimum(one, other) + TREE.lesser_share * greater)
    return product


def branches(problem: Problem, allowed: Bools, present: Bools, on: Branching) -> list[tuple[Bools, Bools]]:
    """The options that are allowed, and the types that are present, in each."""
    types, pair = problem.types, np.zeros_like(present)
    pair[on.station, on.kind] = True
    with_it = present | pair
    is_full = with_it.sum(axis=1) >= types.stated_limit
    return [
        (types.within_limits(allowed & types.avoiding(barred), here), here)
        for barred, here in ((pair, present), (is_full[:, None] & ~with_it, with_it))
    ]
