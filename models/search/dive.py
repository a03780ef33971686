"""From an LP optimum to a plan: settle the stations' types, then make one fleet whole at a time.

Rounding all fleets together soon leaves no way to close the rotations. While one fleet is rounded, the others stay
free to take up what it leaves, and the last two or three are nearly one flow, which the LP solves in whole numbers.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Bools, Ints
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.highs import QUICK, solve_mip
from fleetplan.models.search.relaxation import FIRST_STEP, STEP, Effort, Relaxation, relax
from fleetplan.models.search.restriction import open_choices, restrict, within_limits
from fleetplan.models.search.station_dive import StationDive

WHOLE = 0.03  # a weight this close to 0 or 1 is taken as whole
FLIGHT_BATCH = 0.6  # of the flights that lean towards the fleet
LEAST_BATCH = 0.06  # of all that are split: so few seldom meet on one rotation
FINISH_COLUMNS = 900  # a remainder this small goes to branch and bound
FINISH_SECONDS = 0.8
RETRIES = 4
RARE, RARE_BATCH = 0.22, 0.3


@dataclass
class Dive:
    model: Compiled
    allowed: Bools
    relaxation: Relaxation
    rng: np.random.Generator
    clock: Clock
    floor: float = -np.inf  # give up once the LP is worth no more than this
    retries: int = RETRIES

    def run(self) -> Ints | None:
        """A plan that keeps the stations' limits, though it may need slack; None if time ran out or none was left."""
        if not self.settle_stations() or not self.narrow(self.allowed, FIRST_STEP):
            return None
        if self.model.problem.money.per_station_type:
            self._drop_rare_types()
        waiting = self._fleet_order()
        while waiting and not self._is_hopeless() and open_choices(self.allowed) > FINISH_COLUMNS:
            allowed, before, fleet = self.allowed, self.relaxation, waiting.pop(0)
            self.make_whole(fleet)
            if self.relaxation.slack > before.slack + 0.3 and self.retries and waiting:
                self.allowed, self.relaxation, self.retries = allowed, before, self.retries - 1
                waiting.insert(int(self.rng.integers(1, 3)), fleet)
        return None if self._is_hopeless() else self.finish()

    def _is_hopeless(self) -> bool:
        return self.clock.expired() or self.relaxation.value <= self.floor

    def narrow(self, allowed: Bools, effort: Effort = STEP) -> bool:
        """Solve the LP again with fewer choices, unless that leaves a bundle with none."""
        allowed = within_limits(self.model.problem, allowed)
        if not allowed.any(axis=1).all():
            return False
        self.allowed = allowed
        self.relaxation = relax(self.model, allowed, self.relaxation, effort, self.clock)
        return True

    def settle_stations(self) -> bool:
        """Hold every station that could exceed its limit to some types. False if time ran out or no way was left."""
        if self.model.problem.soft_limits:
            return True
        held = StationDive(self.model, self.allowed, self.relaxation, self.rng, self.clock, self.floor).run()
        if held is not None:
            self.allowed, self.relaxation = held
        return held is not None

    def _drop_rare_types(self) -> None:
        """Under a station penalty the LP brings a little of many types, and pays little for each. Bar the rarest."""
        problem, model = self.model.problem, self.model
        while not self._is_hopeless():
            possible = problem.types_seen(self.allowed)
            presence = np.zeros(possible.shape)
            presence.flat[model.keys["w"]] = self.relaxation.iterate.values[model.columns["w"]]
            rare = possible & (presence > WHOLE) & (presence < np.minimum(RARE, presence.max(axis=1, keepdims=True)))
            if not rare.any():
                return
            barred = rare & (presence <= np.quantile(presence[rare], RARE_BATCH))
            if not self.narrow(self.allowed & (problem.visits.T @ barred == 0)[:, problem.type_of]):
                return

    def make_whole(self, fleet: int) -> None:
        while not self._is_hopeless():
            weight = self.relaxation.weights[:, fleet]
            is_open = self.allowed[:, fleet] & (self.allowed.sum(axis=1) > 1)
            split = np.flatnonzero(is_open & (weight > WHOLE) & (weight < 1 - WHOLE))
            if not len(split):
                if is_open.any():
                    self.narrow(_decided(self.allowed, fleet, np.flatnonzero(is_open), weight[is_open] > 0.5))
                return
            if weight[split].max() < 0.3:
                batch, is_taken = split[np.argsort(weight[split])[: 1 + len(split) // 3]], False
            else:
                order = np.argsort(-weight[split] + 0.02 * self.rng.random(len(split)))
                size = max(1, int(FLIGHT_BATCH * (weight[split] > 0.6).sum()), int(LEAST_BATCH * len(split)))
                batch, is_taken = split[order[:size]], True
            if not self.narrow(_decided(self.allowed, fleet, batch, is_taken)):
                return

    def _fleet_order(self) -> list[int]:
        """Fleets with the least reach first, and then the smallest, so that those that can fly anything come last."""
        problem = self.model.problem
        reach, owned = problem.schedule.legal.mean(axis=0), problem.aircraft / max(problem.aircraft.max(), 1)
        order: list[int] = np.argsort(reach + 0.1 * owned + 0.12 * self.rng.random(len(reach))).tolist()
        return order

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


def _decided(allowed: Bools, fleet: int, bundles: Ints, is_taken: Bools | bool) -> Bools:
    """`allowed`, with the fleet alone for those of the bundles that it takes, and barred from the others."""
    narrowed, is_fleet = allowed.copy(), np.arange(allowed.shape[1]) == fleet
    narrowed[bundles] &= is_fleet == np.reshape(is_taken, (-1, 1))
    return narrowed
