"""Parts of a plan to open up again. Each function returns the options that a move may take."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.model import Model
from fleetplan.models.search.incumbent import Candidate
from fleetplan.models.search.parameters import NEIGHBOURHOODS


@dataclass(frozen=True, eq=False)
class Centre:
    """The plan about which a neighbourhood is drawn, and what guides the draw."""

    model: Model
    around: Candidate
    weights: Floats  # the root LP's
    candidates: Bools  # the options worth trying, the plan's own among them
    rng: np.random.Generator

    @cached_property
    def chosen(self) -> Bools:
        return self.model.problem.options.chosen(self.around.plan)

    @cached_property
    def disagreement(self) -> Floats:
        """By bundle: how much the LP disagrees with the plan."""
        return np.asarray(1 + NEIGHBOURHOODS.least_disagreement - self.weights[self.around.plan].clip(0, 1))

    @cached_property
    def slack(self) -> tuple[Floats, Floats]:
        """The slack in use, by fleet and by station."""
        schedule = self.model.problem.schedule
        by_fleet, by_station = np.zeros(len(schedule.fleets)), np.zeros(len(schedule.stations))
        for rule in self.model.rules.values():
            if (used := self.around.point[rule.slack]).any():
                by_fleet += membership(rule.by_slack(rule.declared.fleet), len(by_fleet)) @ used
                by_station += membership(rule.by_slack(rule.declared.station), len(by_station)) @ used
        return by_fleet, by_station

    def size_of(self, allowed: Bools) -> int:
        return int(self.model.problem.options.undecided(allowed).sum())

    def pick(self, odds: Floats) -> int:
        odds = odds + 1e-12
        return int(self.rng.choice(len(odds), p=odds / odds.sum()))


Neighbourhood = Callable[[Centre, float], Bools]


def some_fleets(near: Centre, size: float) -> Bools:
    """The flights of a few fleets that have much to trade, among those fleets; at some stations only, if too many."""
    options, fleets = near.model.problem.options, len(near.model.problem.aircraft)
    fleet_now = options.fleet[near.around.plan][options.bundle]
    wanted = near.weights.clip(0) + NEIGHBOURHOODS.candidate_weight * near.candidates
    trade = (membership(fleet_now, fleets) * wanted @ near.model.problem.of_fleet.T).toarray()
    trade = trade + trade.T
    np.fill_diagonal(trade, 0)
    troubled = near.slack[0]
    inside = np.arange(fleets) == near.pick(troubled if troubled.any() else np.sqrt(trade.sum(axis=1)))

    def among(inside: Bools) -> Bools:
        or_dropped = np.append(inside, True)
        return np.asarray(near.chosen | (near.candidates & or_dropped[options.fleet] & or_dropped[fleet_now]))

    least, allowed = near.rng.choice(NEIGHBOURHOODS.fleet_counts), among(inside)
    enough, most = size * np.array(NEIGHBOURHOODS.fleets_fill)
    while not inside.all() and (inside.sum() < least or near.size_of(allowed) < enough):
        inside[near.pick(np.where(inside, 0, trade[inside].sum(axis=0) + 1e-3))] = True
        allowed = among(inside)
    return _first(near, allowed, _station_order(near, allowed), most)


def some_stations(near: Centre, size: float) -> Bools:
    """Every fleet for the flights of some stations that could swap aircraft with one another."""
    return _first(near, near.candidates, _station_order(near, near.candidates), size)


def time_band(near: Centre, size: float) -> Bools:
    """Every fleet for the flights around one time."""
    problem, schedule = near.model.problem, near.model.problem.schedule
    centre = schedule.departure[near.pick(near.disagreement[problem.bundle_of])]
    away = np.abs((schedule.departure - centre + schedule.period / 2) % schedule.period - schedule.period / 2)
    return _first(near, near.candidates, np.argsort(problem.flights_in @ away / problem.flights_in.sum(axis=1)), size)


def disagreement(near: Centre, size: float) -> Bools:
    """Where the LP differs from the plan, what the LP uses; then further options, station by station."""
    is_used = near.weights > near.rng.uniform(*NEIGHBOURHOODS.suggesting_weight)
    suggested = near.chosen | (near.candidates & is_used)
    allowed = _first(near, suggested, _station_order(near, suggested), size)
    return allowed | some_stations(near, size - near.size_of(allowed))


def station_types(near: Centre, size: float) -> Bools:
    """Every flight may change its fleet, but only `size` stations their types."""
    types = near.model.problem.types
    freed = np.zeros(len(types.limit), dtype=bool)
    freed[np.argsort(-_priority(near, near.candidates) * types.is_ruled)[: int(size) + 1]] = True
    return types.keeping(near.chosen, freed)


def _station_order(near: Centre, allowed: Bools) -> Ints:
    """Bundles, each as early as the smallest station that it touches."""
    problem = near.model.problem
    size = problem.schedule.operations + near.rng.random(len(problem.schedule.stations))
    smallest = problem.types.visits.T.multiply(1 / size).tocsr().argmax(axis=1)
    return np.argsort(-_priority(near, allowed)[np.ravel(smallest)], kind="stable")


def _priority(near: Centre, allowed: Bools) -> Floats:
    """By station: how closely flights link it to one drawn at random, times the LP's disagreement there."""
    problem = near.model.problem
    visits, operations = problem.types.visits, problem.schedule.operations
    is_open, troubled = problem.options.count(allowed) > 1, near.slack[1]
    seed = near.pick(troubled if troubled.any() else visits @ (near.disagreement * is_open) / operations)
    closeness = (np.arange(len(operations)) == seed).astype(float)
    for _ in range(2):
        closeness = closeness + visits @ (visits.T @ (closeness / operations)) / 2
    related = closeness / operations + NEIGHBOURHOODS.distant_odds * closeness.sum() / operations.sum()
    priority: Floats = related * (visits @ near.disagreement / operations) * near.rng.lognormal(0, 1, len(related))
    priority[troubled > 0] *= NEIGHBOURHOODS.troubled_odds
    return priority


def _first(near: Centre, allowed: Bools, order: Ints, size: float) -> Bools:
    """`allowed` for the first bundles in `order`, up to `size` open options; the plan for the rest."""
    options = near.model.problem.options
    counts = options.count(allowed)[order]
    opened = np.zeros(len(order), dtype=bool)
    opened[order[np.cumsum(np.where(counts > 1, counts, 0)) <= size]] = True
    return np.where(opened[options.bundle], allowed, near.chosen)
