"""A diving heuristic: from an LP optimum, settle the stations' types, then round one fleet at a time.

Rounding all fleets together soon leaves no way to close the rotations. While one fleet is rounded, the others stay
free to take up what it leaves, and the last two or three are nearly one flow, which the LP solves in whole numbers.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.fam.variables import type_present
from fleetplan.models.lp.highs import QUICK, solve_mip
from fleetplan.models.lp.solving import Effort
from fleetplan.models.search.parameters import DIVE, RELAXATION
from fleetplan.models.search.relaxation import Node, narrow
from fleetplan.models.search.station_dive import StationDive


@dataclass
class Dive:
    model: Model
    node: Node
    rng: np.random.Generator
    clock: Clock
    cutoff: float = -np.inf  # give up once the LP is worth no more than this

    def run(self) -> Ints | None:
        """A plan that keeps the stations' limits, though it may need slack; None if time ran out or none was left."""
        return self.round_fleets() if self.settle_stations() else None

    def settle_stations(self) -> bool:
        """Hold every station that could exceed its limit to some types. False if time ran out or no way was left."""
        if not self.model.problem.types.has_hard_limits:
            return True
        held = StationDive(self.model, self.node, self.rng, self.clock, self.cutoff).run()
        self.node = held or self.node
        return held is not None

    def round_fleets(self) -> Ints | None:
        options = self.model.problem.options
        if not self.narrow(self.node.allowed, RELAXATION.first_step):
            return None
        if self.model.problem.types.is_priced:
            self._bar_rare_types()
        waiting, retries = self._fleet_order(), DIVE.retries
        while waiting and not self._is_cut_off() and options.undecided(self.node.allowed).sum() > DIVE.finish_options:
            before, fleet = self.node, waiting.pop(0)
            self.round_fleet(fleet)
            if self.node.relaxation.slack > before.relaxation.slack + DIVE.slack_rise and retries and waiting:
                self.node, retries = before, retries - 1
                waiting.insert(int(self.rng.integers(1, 3)), fleet)
        return None if self._is_cut_off() else self.finish()

    def _is_cut_off(self) -> bool:
        return self.clock.expired() or self.node.value <= self.cutoff

    def narrow(self, allowed: Bools, effort: Effort = RELAXATION.step) -> bool:
        """Solve the LP again with fewer options, unless that leaves a bundle with none."""
        narrowed = narrow(self.model, allowed, self.node.relaxation, effort, self.clock)
        self.node = narrowed or self.node
        return narrowed is not None

    def _bar_rare_types(self) -> None:
        """Under a station penalty the LP brings a little of many types, and pays little for each."""
        types = self.model.problem.types
        while not self._is_cut_off():
            possible = types.seen(self.node.allowed)
            presence = np.zeros(possible.shape)
            presence[types.pairs] = self.node.relaxation.iterate.values[self.model.columns[type_present]]
            leading = presence.max(axis=1, keepdims=True)
            rare = possible & (presence > DIVE.whole) & (presence < np.minimum(DIVE.rare, leading))
            if not rare.any():
                return
            barred = rare & (presence <= np.quantile(presence[rare], DIVE.rare_batch))
            if not self.narrow(self.node.allowed & types.avoiding(barred)):
                return

    def round_fleet(self, fleet: int) -> None:
        """Decide for each bundle whether the fleet flies it, and at what time."""
        options = self.model.problem.options
        is_own = options.fleet == fleet
        while not self._is_cut_off():
            allowed, weights = self.node.allowed, self.node.relaxation.weights
            leading = options.best(np.where(allowed & is_own, weights, -1))
            is_open = (allowed & is_own)[leading] & (options.count(allowed) > 1)
            total = options.total(weights * is_own)
            split = np.flatnonzero(is_open & (total > DIVE.whole) & (weights[leading] < 1 - DIVE.whole))
            if not len(split):
                if is_open.any():
                    self._decide(is_own, leading[is_open & (total > 0.5)], np.flatnonzero(is_open))
                return
            weight = (total + weights[leading])[split] / 2
            if total[split].max() < DIVE.weak:
                batch = split[np.argsort(weight)[: 1 + int(DIVE.weak_batch * len(split))]]
                chosen = batch[:0]
            else:
                order = np.argsort(-weight + DIVE.order_noise * self.rng.random(len(split)))
                size = max(1, DIVE.batch * (weight > DIVE.leaning).sum(), DIVE.least_batch * len(split))
                batch = split[order[: int(size)]]
                chosen = leading[batch]
            if not self._decide(is_own, chosen, batch):
                return

    def _decide(self, is_own: Bools, chosen: Ints, bundles: Ints) -> bool:
        """Take the `chosen` options, and bar the options `is_own` from the rest of the bundles."""
        options, is_chosen = self.model.problem.options, self.model.problem.options.chosen(chosen)
        is_barred = is_own & (np.bincount(bundles, minlength=options.bundles) > 0)[options.bundle]
        is_taken = (options.count(is_chosen) > 0)[options.bundle]
        return self.narrow(np.where(is_taken, is_chosen, self.node.allowed & ~is_barred))

    def _fleet_order(self) -> list[int]:
        """Fleets with the least reach first, and then the smallest, so that those that can fly anything come last."""
        problem = self.model.problem
        reach, owned = problem.schedule.legal.mean(axis=0), problem.aircraft / max(problem.aircraft.max(), 1)
        noise = DIVE.order_by_chance * self.rng.random(len(reach))
        order: list[int] = np.argsort(reach + DIVE.order_by_size * owned + noise).tolist()
        return order

    def finish(self) -> Ints:
        allowed, weights = self.node.allowed, self.node.relaxation.weights
        rounded = self.model.problem.options.best(np.where(allowed, weights, -1))
        point = self.model.point(rounded)
        if weights[rounded].min() > 1 - DIVE.whole and not point[self.model.is_slack].any():
            return rounded
        part = restrict(self.model, allowed, elastic=True)
        gap, clock = DIVE.finish_gap * abs(self.node.value), self.clock.within(DIVE.finish_seconds)
        answer = solve_mip(part.lp, clock, start=point[part.columns], absolute_gap=gap, options=QUICK)
        return rounded if answer.values is None else part.plan(answer.values)


def sparing_moves(model: Model) -> Model:
    """With a small charge for moving a flight, so that the LP moves only those that gain by it."""
    shift = abs(model.problem.options.shift)
    if not shift.any():
        return model
    return model.earning(model.earns - DIVE.move_charge * model.flight_worth * ((shift > 0) + shift / shift.max()))


def perturbed(model: Model, rng: np.random.Generator) -> Model:
    """Slightly different profits, to break ties and to send each dive its own way."""
    share = DIVE.perturbation if model.earns.any() else DIVE.tie_perturbation
    return model.earning(model.earns + share * model.flight_worth * rng.standard_normal(len(model.earns)))
