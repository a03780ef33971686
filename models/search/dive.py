"""From an LP optimum to a plan: settle the stations' types, then make one fleet whole at a time.

Rounding all fleets together soon leaves no way to close the rotations. While one fleet is rounded, the others stay
free to take up what it leaves, and the last two or three are nearly a single flow, which the LP solves in whole numbers.
"""

from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.highs import QUICK, solve_mip
from fleetplan.models.search.relaxation import STEP, Relaxation, losses, relax
from fleetplan.models.search.restriction import open_choices, restrict, within_limits

WHOLE = 0.03  # a weight this close to 0 or 1 is taken as whole
SPARE_CHOICES = 2.0  # unused choices that stay in each LP, per bundle
FLIGHT_BATCH = 0.3
STATION_BATCH = 0.15
FINISH_COLUMNS = 1500  # a remainder this small goes to branch and bound
FINISH_SECONDS = 2.0
RETRIES = 4


@dataclass
class Dive:
    model: Compiled
    allowed: Bools
    relaxation: Relaxation
    rng: np.random.Generator
    clock: Clock
    retries: int = RETRIES
    spare_loss: float = field(init=False)

    def __post_init__(self) -> None:
        loss = losses(self.model, self.relaxation, self.allowed)
        unused = np.sort(loss[self.allowed & (self.relaxation.weights < WHOLE)])
        kept = int(SPARE_CHOICES * (self.allowed.sum(axis=1) > 1).sum())
        self.spare_loss = float(unused[kept]) if kept < len(unused) else np.inf

    def run(self) -> Ints | None:
        """A plan that keeps the stations' limits, though it may need slack; None if time ran out or none was left."""
        if not self.narrow(self.allowed) or not self.settle_stations():
            return None
        waiting = self._fleet_order()
        while waiting and not self.clock.expired() and open_choices(self.allowed) > FINISH_COLUMNS:
            allowed, before, fleet = self.allowed, self.relaxation, waiting.pop(0)
            self.make_whole(fleet)
            if self.relaxation.slack > before.slack + 0.3 and self.retries and waiting:
                self.allowed, self.relaxation, self.retries = allowed, before, self.retries - 1
                waiting.insert(int(self.rng.integers(1, 3)), fleet)
        return None if self.clock.expired() else self.finish()

    def narrow(self, allowed: Bools) -> bool:
        """Solve the LP again with fewer choices, unless that leaves a bundle with none."""
        allowed = within_limits(self.model.problem, allowed)
        if not allowed.any(axis=1).all():
            return False
        self.allowed = allowed
        self.relaxation = relax(self.model, self._promising(), self.relaxation, STEP, self.clock)
        return True

    def settle_stations(self) -> bool:
        """Hold each station that could exceed its limit to its most used types, the clearest cases first."""
        problem = self.model.problem
        while not self.clock.expired():
            possible = problem.types_seen(self.allowed)
            unsettled = np.flatnonzero(possible.sum(axis=1) > problem.limit)
            if problem.soft_limits or not len(unsettled):
                return True
            use = np.where(possible, problem.visits @ (self.relaxation.weights @ problem.types.T), -1)[unsettled]
            use += 1e-3 * problem.types_seen(self._promising())[unsettled] + 1e-4 * self.rng.random(use.shape)
            beyond = np.argsort(np.argsort(-use, axis=1), axis=1) >= problem.limit[unsettled, None]
            doubt = (use.clip(0) * beyond).sum(axis=1) / use.clip(1e-9).sum(axis=1)
            doubt *= self.rng.uniform(0.7, 1.3, len(doubt))
            # A station that the LP already keeps within its limit stays open for as long as others are in doubt.
            in_doubt = np.flatnonzero(doubt > WHOLE / 3)
            batch = in_doubt[np.argsort(doubt[in_doubt])[: 1 + int(STATION_BATCH * len(in_doubt))]]
            if not self._hold(unsettled, use, batch if len(batch) else np.arange(len(unsettled))):
                return False
        return False

    def _hold(self, stations: Ints, use: Floats, batch: Ints) -> bool:
        problem, allowed = self.model.problem, self.allowed.copy()
        for place in batch:
            bundles = problem.visits[[stations[place]]].indices
            kept = _most_used_types(allowed[bundles] @ problem.types.T > 0, use[place], problem.limit[stations[place]])
            allowed[bundles] &= kept[problem.type_of]
        return self.narrow(allowed) or (len(batch) > 1 and self._hold(stations, use, batch[: len(batch) // 2]))

    def make_whole(self, fleet: int) -> None:
        while not self.clock.expired():
            allowed, weight = self.allowed.copy(), self.relaxation.weights[:, fleet]
            open_here = allowed[:, fleet] & (allowed.sum(axis=1) > 1)
            split = np.flatnonzero(open_here & (weight > WHOLE) & (weight < 1 - WHOLE))
            if not len(split):
                taken, dropped = np.flatnonzero(open_here & (weight > 0.5)), np.flatnonzero(open_here)
            elif weight[split].max() < 0.3:
                taken, dropped = split[:0], split[np.argsort(weight[split])[: 1 + len(split) // 3]]
            else:
                order = np.argsort(-weight[split] + 0.02 * self.rng.random(len(split)))
                taken, dropped = split[order[: max(1, int(FLIGHT_BATCH * (weight[split] > 0.6).sum()))]], split[:0]
            allowed[dropped, fleet] = False
            allowed[taken] = np.arange(allowed.shape[1]) == fleet
            if not open_here.any() or not self.narrow(allowed) or not len(split):
                return

    def _fleet_order(self) -> list[int]:
        """Fleets with the least reach first, and then the smallest, so that those that can fly anything come last."""
        problem = self.model.problem
        reach, owned = problem.schedule.legal.mean(axis=0), problem.aircraft / max(problem.aircraft.max(), 1)
        order: list[int] = np.argsort(reach + 0.1 * owned + 0.12 * self.rng.random(len(reach))).tolist()
        return order

    def _promising(self) -> Bools:
        """Choices in use or nearly worth using. Judged afresh at each step, so one that was left out can return."""
        loss = losses(self.model, self.relaxation, self.allowed)
        return self.allowed & ((self.relaxation.weights > 0.01) | (loss <= self.spare_loss))

    def finish(self) -> Ints:
        rounded: Ints = np.where(self.allowed, self.relaxation.weights, -1).argmax(axis=1)
        point = self.model.point(rounded)
        if self.relaxation.weights.max(axis=1).min() > 1 - WHOLE and not point[self.model.is_slack].any():
            return rounded
        part = restrict(self.model, self.allowed, elastic=True)
        gap = 1e-5 * abs(self.relaxation.value)
        clock = self.clock.within(FINISH_SECONDS)
        answer = solve_mip(part.lp, clock, start=point[part.columns], absolute_gap=gap, options=QUICK)
        return rounded if answer.values is None else part.plan(answer.values)


def _most_used_types(can_fly: Bools, use: Floats, limit: float) -> Bools:
    """Drop the least used types down to the limit, but none that is a bundle's (row's) last."""
    kept: Bools = can_fly.any(axis=0)
    for kind in np.argsort(use):
        if kept.sum() > limit and kept[kind]:
            kept[kind] = False
            kept[kind] = not can_fly[:, kept].any(axis=1).all()
    if kept.sum() > limit:  # only types that fly everything can do it with so few
        kept = np.arange(len(use)) == np.argmax(np.where(can_fly.all(axis=0), use, -np.inf))
    return kept
