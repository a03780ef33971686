"""Columns that need no subproblem: the pure ones (thesis 3.5.1), and all of them where a group has few.

Each function returns columns x bundles, holding options.
"""

import numpy as np

from fleetplan.models.common.arrays import Ints
from fleetplan.models.fam.problem import Problem
from fleetplan.models.sdm.parameters import GENERATION


def pure_columns(problem: Problem, bundles: Ints, stations: Ints) -> Ints:
    """Each fleet that may fly the whole group, flying it."""
    options = problem.options
    first = np.full((len(problem.aircraft) + 1, len(bundles)), -1)  # the last row drops them all
    for place, bundle in enumerate(bundles):
        own = options.of(bundle)[::-1]
        first[options.fleet[own], place] = own
    return _balanced(problem, bundles, stations, first[(first >= 0).all(axis=1)])


def all_columns(problem: Problem, bundles: Ints, stations: Ints) -> Ints | None:
    """Every way to fly the group within its stations' balance and limits; None if there are many."""
    types = problem.types
    visits = types.visits[stations][:, bundles].toarray() > 0
    columns = np.zeros((1, 0), dtype=np.int64)
    seen = np.zeros((1, len(stations), types.count), dtype=bool)
    for place, bundle in enumerate(bundles):
        own = problem.options.of(bundle)
        earlier, option = np.repeat(np.arange(len(columns)), len(own)), np.tile(own, len(columns))
        columns, seen = np.column_stack([columns[earlier], option]), seen[earlier]
        seen |= visits[:, [place]] & (types.of_option[option, None, None] == np.arange(types.count))
        within = (seen.sum(axis=2) <= types.limit[stations]).all(axis=1)
        columns, seen = columns[within], seen[within]
        if len(columns) > GENERATION.most_partial:
            return None
    columns = _balanced(problem, bundles, stations, columns)
    return columns if len(columns) <= GENERATION.most_listed else None


def _balanced(problem: Problem, bundles: Ints, stations: Ints, columns: Ints) -> Ints:
    """The columns in which every fleet leaves each of the stations as often as it arrives."""
    schedule = problem.schedule
    if not schedule.cyclic:
        return columns
    flights = np.flatnonzero(np.isin(problem.bundle_of, bundles))
    brings = 1.0 * (schedule.destination[flights, None] == stations) - (schedule.origin[flights, None] == stations)
    fleet_of_flight = problem.options.fleet[columns[:, np.searchsorted(bundles, problem.bundle_of[flights])]]
    unbalanced = [((fleet_of_flight == fleet) @ brings).any(axis=1) for fleet in range(len(problem.aircraft))]
    return np.asarray(columns[~np.any(unbalanced, axis=0)])
