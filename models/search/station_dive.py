"""The first part of a dive under purity: which types each station gets.

One station's types can bind many others, through the flights between spokes. So each step is tried in the LP, and
taken back if it costs too much.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.relaxation import FIRST_STEP, STEP, Effort, Relaxation, relax
from fleetplan.models.search.restriction import within_limits

CLEAR = 0.01  # a station is in doubt if more than this share of its flights lies outside its leading types
BATCH = 0.1  # of the stations in doubt
LEAST_BATCH = 0.015  # of all stations with a limit
ALTERNATIVES = 3

State = tuple[Bools, Relaxation]


@dataclass
class StationDive:
    model: Compiled
    allowed: Bools
    relaxation: Relaxation
    rng: np.random.Generator
    clock: Clock
    floor: float
    bearable_loss: float = 0.5  # for one step, in aircraft's worth

    @cached_property
    def caution(self) -> float:
        """How much more a station's clarity counts than its size. No one value suits every network."""
        return float(self.rng.uniform(1.5, 6))

    def run(self) -> State | None:
        problem = self.model.problem
        self.allowed = within_limits(problem, self.allowed)
        if not len(self._unsettled()):
            return self.allowed, self.relaxation
        state, size, backed_off = self._solved(self.allowed, FIRST_STEP), 0, False
        while state is not None and state[1].value > self.floor and not self.clock.expired():
            self.allowed, self.relaxation = state
            stations = self._unsettled()
            if not len(stations):
                return state
            use = self._use()
            batch = self._next_batch(stations, use)
            batch = batch[: 3 * size] if backed_off else batch
            state = self._hold(batch, use)
            backed_off = not self._is_bearable(state)
            while len(batch) > 1 and not self._is_bearable(state):
                batch = batch[: max(len(batch) // 3, 1)]
                state = self._hold(batch, use)
            if not self._is_bearable(state):
                state = self._best_alternative(int(batch[0]), use, state)
            size = len(batch)
        return None

    def _unsettled(self) -> Ints:
        problem = self.model.problem
        return np.flatnonzero(problem.types_seen(self.allowed).sum(axis=1) > problem.stated_limit)

    def _use(self) -> Floats:
        """Stations x types: the flights that the LP gives the type, a little blurred; -1 where it cannot come."""
        problem = self.model.problem
        flights = np.bincount(problem.bundle_of)[:, None]
        use = (problem.visits @ (flights * self.relaxation.weights.clip(0) @ problem.types.T)) + 1e-4
        return np.where(problem.types_seen(self.allowed), use * self.rng.lognormal(0, 0.05, use.shape), -1)

    def _next_batch(self, stations: Ints, use: Floats) -> Ints:
        """The largest and clearest of the stations in doubt. Small and undoubted ones stay open to take up the rest."""
        ranked = -np.sort(-use[stations].clip(0), axis=1)
        beyond = np.arange(use.shape[1]) >= self.model.problem.stated_limit[stations, None]
        doubt = (ranked * beyond).sum(axis=1) / ranked.sum(axis=1)
        in_doubt = np.flatnonzero(doubt > CLEAR)
        if not len(in_doubt):
            return stations
        weight = (ranked.sum(axis=1) * (1 - doubt) ** self.caution)[in_doubt]
        size = 1 + int(max(BATCH * len(in_doubt), LEAST_BATCH * self.model.problem.minds_types.sum()))
        return stations[in_doubt[np.argsort(-weight)[:size]]]

    def _hold(self, stations: Ints, use: Floats) -> State | None:
        problem, allowed = self.model.problem, self.allowed.copy()
        for station in stations:
            bundles = problem.visits[[station]].indices
            kept = most_used_types(allowed[bundles] @ problem.types.T > 0, use[station], problem.stated_limit[station])
            allowed[bundles] &= kept[problem.type_of]
        return self._solved(allowed)

    def _best_alternative(self, station: int, use: Floats, first: State | None) -> State | None:
        """Do without one of the leading types instead, leaving the LP to find what should take its place."""
        problem, tried = self.model.problem, [first]
        bundles = problem.visits[[station]].indices
        for kind in np.argsort(-use[station])[: min(int(problem.stated_limit[station]), ALTERNATIVES)][::-1]:
            allowed = self.allowed.copy()
            allowed[bundles] &= problem.type_of != kind
            tried.append(self._solved(allowed))
            if self._is_bearable(tried[-1]):
                break
        return max(filter(None, tried), key=lambda state: state[1].value, default=None)

    def _is_bearable(self, state: State | None) -> bool:
        bearable = self.relaxation.value - self.bearable_loss * self.model.aircraft_worth
        return state is not None and (state[1].value >= bearable or self.clock.expired())

    def _solved(self, allowed: Bools, effort: Effort = STEP) -> State | None:
        allowed = within_limits(self.model.problem, allowed)
        if not allowed.any(axis=1).all():
            return None
        return allowed, relax(self.model, allowed, self.relaxation, effort, self.clock)


def most_used_types(can_fly: Bools, use: Floats, limit: float) -> Bools:
    """Drop the least used types down to the limit, but none that is a bundle's (row's) last."""
    kept = np.isin(np.arange(len(use)), can_fly.nonzero()[1])
    for kind in np.argsort(use):
        if kept.sum() > limit and kept[kind]:
            kept[kind] = False
            kept[kind] = not can_fly[:, kept].any(axis=1).all()
    if kept.sum() > limit:  # only a type that flies everything can do it with so few
        kept[:] = np.arange(len(use)) == np.argmax(np.where(can_fly.all(axis=0), use, -np.inf))
    return kept
