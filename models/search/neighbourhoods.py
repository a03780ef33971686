"""Parts of a plan to open up again. Each function ranks the bundles and says which fleets they may take."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.graphs import membership
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.incumbent import Candidate
from fleetplan.models.search.restriction import keeping_types, open_choices


@dataclass(frozen=True, eq=False)
class Surroundings:
    model: Compiled
    around: Candidate
    weights: Floats  # the LP's, bundles x fleets
    options: Bools  # the choices worth trying, the plan's own among them
    rng: np.random.Generator

    @cached_property
    def chosen(self) -> Bools:
        return self.model.problem.only(self.around.plan)

    @cached_property
    def regret(self) -> Floats:
        """By bundle: how much the LP disagrees with the plan."""
        regret: Floats = 1.02 - self.weights[self.chosen].clip(0, 1)
        return regret

    @cached_property
    def trouble(self) -> tuple[Floats, Floats]:
        """Slack in use, by fleet and by station."""
        problem, at, point = self.model.problem, self.model.columns, self.around.point
        by_fleet, by_station = point[at["extra"]].copy(), np.zeros(len(problem.limit))
        by_station[self.model.keys["over"]] = point[at["over"]]
        if problem.schedule.cyclic:
            lines, ferries = problem.timelines, point[at["ferry_in"]] + point[at["ferry_out"]]
            np.add.at(by_fleet, lines.fleet[lines.first], ferries)
            np.add.at(by_station, lines.station[lines.first], ferries)
        return by_fleet, by_station

    def pick(self, odds: Floats) -> int:
        odds = odds + 1e-12
        return int(self.rng.choice(len(odds), p=odds / odds.sum()))


Neighbourhood = Callable[[Surroundings, float], Bools]


def some_fleets(near: Surroundings, size: float) -> Bools:
    """The flights of a few fleets that have much to trade, among those fleets; at some stations only, if too many."""
    trade = near.chosen.T @ (near.weights.clip(0) + 0.05 * near.options)
    trade = trade + trade.T
    np.fill_diagonal(trade, 0)
    troubled = near.trouble[0]
    inside = np.arange(len(trade)) == near.pick(troubled if troubled.any() else np.sqrt(trade.sum(axis=1)))
    least = near.rng.choice([2, 3, 4], p=[0.4, 0.4, 0.2])
    allowed = near.chosen
    while not inside.all() and (inside.sum() < least or open_choices(allowed) < 0.75 * size):
        inside[near.pick(np.where(inside, 0, trade[inside].sum(axis=0) + 1e-3))] = True
        allowed = near.chosen | (near.options & inside & inside[near.around.plan, None])
    return _first(near, allowed, _station_order(near, allowed), 1.5 * size)


def some_stations(near: Surroundings, size: float) -> Bools:
    """Every fleet for the flights of some stations that could swap aircraft with one another."""
    return _first(near, near.options, _station_order(near, near.options), size)


def time_band(near: Surroundings, size: float) -> Bools:
    """Every fleet for the flights around one time."""
    problem = near.model.problem
    schedule, members = problem.schedule, membership(problem.bundle_of, len(problem.legal))
    centre = schedule.departure[near.pick(near.regret[problem.bundle_of])]
    away = np.abs((schedule.departure - centre + schedule.period / 2) % schedule.period - schedule.period / 2)
    return _first(near, near.options, np.argsort(members @ away / members.sum(axis=1)), size)


def disagreement(near: Surroundings, size: float) -> Bools:
    """Where the LP differs from the plan, what the LP uses; then further options, station by station."""
    suggested = near.chosen | (near.options & (near.weights > near.rng.uniform(0.01, 0.2)))
    allowed = _first(near, suggested, _station_order(near, suggested), size)
    return allowed | some_stations(near, size - open_choices(allowed))


def station_types(near: Surroundings, size: float) -> Bools:
    """Every flight may change its fleet, but only `size` stations their types."""
    problem = near.model.problem
    freed = np.zeros(len(problem.limit), dtype=bool)
    freed[np.argsort(-_appeal(near, near.options) * problem.minds_types)[: int(size) + 1]] = True
    return keeping_types(problem, near.chosen, freed)


def _station_order(near: Surroundings, allowed: Bools) -> Ints:
    """Bundles, each as early as the smallest station that it touches."""
    problem = near.model.problem
    size = problem.schedule.operations + near.rng.random(len(problem.limit))
    smallest = problem.visits.T.multiply(1 / size).tocsr().argmax(axis=1)
    return np.argsort(-_appeal(near, allowed)[np.ravel(smallest)], kind="stable")


def _appeal(near: Surroundings, allowed: Bools) -> Floats:
    """By station: its kinship to one drawn at random, and how much the LP disagrees with the plan there."""
    problem = near.model.problem
    visits, operations = problem.visits, problem.schedule.operations
    is_open = allowed.sum(axis=1) > 1
    troubled = near.trouble[1]
    seed = near.pick(troubled if troubled.any() else visits @ (near.regret * is_open) / operations)
    closeness = (np.arange(len(operations)) == seed).astype(float)
    for _ in range(2):
        closeness = closeness + visits @ (visits.T @ (closeness / operations)) / 2
    appeal: Floats = (closeness / operations + 1e-2 * closeness.sum() / operations.sum()) * (
        visits @ near.regret / operations
    )
    appeal *= near.rng.lognormal(0, 1, len(appeal))
    appeal[troubled > 0] *= 100
    return appeal


def _first(near: Surroundings, allowed: Bools, order: Ints, size: float) -> Bools:
    """`allowed` for the first bundles in `order`, up to `size` open choices; the plan for the rest."""
    counts = allowed.sum(axis=1)[order]
    opened = np.zeros(len(order), dtype=bool)
    opened[order[np.cumsum(np.where(counts > 1, counts, 0)) <= size]] = True
    return np.where(opened[:, None], allowed, near.chosen)
