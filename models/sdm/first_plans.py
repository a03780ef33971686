"""Plans that need no subproblem: the pure ones (thesis 3.5.1), and all of them where a group has few."""

import numpy as np

from fleetplan.models.arrays import Ints
from fleetplan.models.problem import Problem

MOST_PLANS = 60
MOST_CANDIDATES = 3000


def pure_plans(problem: Problem, bundles: Ints) -> Ints:
    """Plans x bundles: each fleet that may fly the whole group, flying it."""
    fleets = np.flatnonzero(problem.legal[bundles].all(axis=0))
    return np.repeat(fleets[:, None], len(bundles), axis=1)


def all_plans(problem: Problem, bundles: Ints, stations: Ints) -> Ints | None:
    """Plans x bundles: every way to fly the group within its stations' balance and limits; None if there are many."""
    visits = problem.visits[stations][:, bundles].toarray() > 0
    plans = np.zeros((1, 0), dtype=np.int64)
    seen = np.zeros((1, len(stations), problem.types.shape[0]), dtype=bool)
    for place, bundle in enumerate(bundles):
        fleets = np.flatnonzero(problem.legal[bundle])
        earlier, fleet = np.repeat(np.arange(len(plans)), len(fleets)), np.tile(fleets, len(plans))
        plans, seen = np.column_stack([plans[earlier], fleet]), seen[earlier]
        seen[np.arange(len(plans)), :, problem.type_of[fleet]] |= visits[:, place]
        within = (seen.sum(axis=2) <= problem.limit[stations]).all(axis=1)
        plans, seen = plans[within], seen[within]
        if len(plans) > MOST_CANDIDATES:
            return None
    plans = plans[balanced(problem, bundles, stations, plans)]
    return plans if len(plans) <= MOST_PLANS else None


def balanced(problem: Problem, bundles: Ints, stations: Ints, plans: Ints) -> Ints:
    """The plans in which every fleet leaves each of the stations as often as it arrives."""
    schedule = problem.schedule
    if not schedule.cyclic:
        return np.arange(len(plans))
    flights = np.flatnonzero(np.isin(problem.bundle_of, bundles))
    brings = (schedule.destination[flights, None] == stations).astype(float) - (
        schedule.origin[flights, None] == stations
    )
    fleet_of_flight = plans[:, np.searchsorted(bundles, problem.bundle_of[flights])]
    unbalanced = [((fleet_of_flight == fleet) @ brings).any(axis=1) for fleet in range(len(problem.aircraft))]
    return np.flatnonzero(~np.any(unbalanced, axis=0))
