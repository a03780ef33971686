"""The first part of a dive under purity: which types each station gets.

One station's types can bind many others, through the flights between spokes. So each step is tried in the LP, and
taken back if it costs too much.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import Model
from fleetplan.models.lp.solving import Effort
from fleetplan.models.search.parameters import RELAXATION, STATIONS
from fleetplan.models.search.relaxation import Node, narrow

TRACE = 1e-4  # flights, so that a type which may come ranks above one which may not


@dataclass
class StationDive:
    model: Model
    node: Node
    rng: np.random.Generator
    clock: Clock
    cutoff: float
    bearable_cost: float = STATIONS.bearable_cost

    @cached_property
    def clarity_power(self) -> float:
        """How much more a station's clarity counts than its size."""
        return float(self.rng.uniform(*STATIONS.clarity_power))

    def run(self) -> Node | None:
        self.node = Node(self.model.problem.types.within_limits(self.node.allowed), self.node.relaxation)
        if not len(self._unsettled()):
            return self.node
        node, size, backed_off = self._solved(self.node.allowed, RELAXATION.first_step), 0, False
        while node is not None and node.value > self.cutoff and not self.clock.expired():
            self.node = node
            stations = self._unsettled()
            if not len(stations):
                return node
            use = self._use()
            batch = self._next_batch(stations, use)
            batch = batch[: STATIONS.batch_factor * size] if backed_off else batch
            node = self._hold(batch, use)
            backed_off = not self._is_bearable(node)
            while len(batch) > 1 and not self._is_bearable(node):
                batch = batch[: max(len(batch) // STATIONS.batch_factor, 1)]
                node = self._hold(batch, use)
            if not self._is_bearable(node):
                node = self._best_alternative(int(batch[0]), use, node)
            size = len(batch)
        return None

    def _unsettled(self) -> Ints:
        types = self.model.problem.types
        return np.flatnonzero(types.seen(self.node.allowed).sum(axis=1) > types.stated_limit)

    def _use(self) -> Floats:
        """Stations x types: the flights that the LP gives the type, with a little noise; -1 where it cannot come."""
        problem, types = self.model.problem, self.model.problem.types
        flights = np.bincount(problem.bundle_of)[:, None]
        use = types.visits @ (flights * types.by_bundle(self.node.relaxation.weights.clip(0))) + TRACE
        return np.where(types.seen(self.node.allowed), use * self.rng.lognormal(0, STATIONS.use_noise, use.shape), -1)

    def _next_batch(self, stations: Ints, use: Floats) -> Ints:
        """The largest and clearest of the stations in doubt. Small and undoubted ones stay open to take up the rest."""
        types, ranked = self.model.problem.types, -np.sort(-use[stations].clip(0), axis=1)
        beyond = np.arange(use.shape[1]) >= types.stated_limit[stations, None]
        doubt = (ranked * beyond).sum(axis=1) / ranked.sum(axis=1)
        in_doubt = np.flatnonzero(doubt > STATIONS.clear)
        if not len(in_doubt):
            return stations
        weight = (ranked.sum(axis=1) * (1 - doubt) ** self.clarity_power)[in_doubt]
        size = 1 + int(max(STATIONS.batch * len(in_doubt), STATIONS.least_batch * types.is_ruled.sum()))
        return stations[in_doubt[np.argsort(-weight)[:size]]]

    def _hold(self, stations: Ints, use: Floats) -> Node | None:
        types = self.model.problem.types
        can_fly, must_fly = types.by_bundle(self.node.allowed) > 0, types.must_fly(self.node.allowed)
        for station in stations:
            bundles = types.visits[[station]].indices
            can_fly[bundles] &= _most_used_types(
                can_fly[bundles], must_fly[bundles], use[station], types.stated_limit[station]
            )
        return self._solved(self.node.allowed & types.with_types(can_fly))

    def _best_alternative(self, station: int, use: Floats, first: Node | None) -> Node | None:
        """Do without one of the leading types instead, leaving the LP to find what should take its place."""
        types, tried = self.model.problem.types, [first]
        for kind in np.argsort(-use[station])[: min(int(types.stated_limit[station]), STATIONS.alternatives)][::-1]:
            barred = np.zeros(use.shape, dtype=bool)
            barred[station, kind] = True
            tried.append(self._solved(self.node.allowed & types.avoiding(barred)))
            if self._is_bearable(tried[-1]):
                break
        return max(filter(None, tried), key=lambda node: node.value, default=None)

    def _is_bearable(self, node: Node | None) -> bool:
        bearable = self.node.value - self.bearable_cost * self.model.aircraft_worth
        return node is not None and (node.value >= bearable or self.clock.expired())

    def _solved(self, allowed: Bools, effort: Effort = RELAXATION.step) -> Node | None:
        return narrow(self.model, allowed, self.node.relaxation, effort, self.clock)


def _most_used_types(can_fly: Bools, must_fly: Bools, use: Floats, limit: float) -> Bools:
    """Drop the least used types down to the limit, but not the last of a bundle (a row) that must fly."""
    kept, can_fly = np.asarray(can_fly.any(axis=0)), can_fly[must_fly]
    for kind in np.argsort(use):
        if kept.sum() > limit and kept[kind]:
            kept[kind] = False
            kept[kind] = not can_fly[:, kept].any(axis=1).all()
    if kept.sum() > limit:  # only a type that flies everything can do it with so few
        kept[:] = np.arange(len(use)) == np.argmax(np.where(can_fly.all(axis=0), use, -np.inf))
    return kept
