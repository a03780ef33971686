"""The variables of FAM, with their terms in the objective:

max  sum (R - C) x  -  aircraft cost * aircraft used  -  station penalty * sum w    (thesis 2.1)
"""

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.fam.blocks import Columns, Variable
from fleetplan.models.fam.problem import Problem


def taken(problem: Problem) -> Columns:
    """x: the plan takes the option."""
    return Columns(problem.leg_profit - problem.aircraft_cost, lambda chosen: chosen, binary=True, shared=True)


def type_present(problem: Problem) -> Columns:
    """w: the type visits the station."""
    types, (station, kind) = problem.types, problem.types.pairs

    def at_plan(chosen: Bools) -> Bools:
        return types.seen(chosen)[station, kind] if len(station) else np.zeros(0, dtype=bool)

    return Columns(np.full(len(station), -problem.money.per_station_type), at_plan, binary=True, station=station)


def ground(problem: Problem) -> Columns:
    """y: the aircraft on the ground arc into each node. Those into a timeline's first node cross the counting line."""
    lines = problem.timelines
    profit = np.where(lines.opens, -problem.money.per_aircraft[lines.fleet], 0.0)
    return Columns(
        profit, lambda chosen: lines.least_ground(lines.inflow @ chosen)[0], station=lines.station, shared=lines.opens
    )


def left_at_end(problem: Problem) -> Columns:
    """The aircraft at the end of each timeline, if the schedule does not repeat."""
    lines = problem.timelines
    if problem.schedule.cyclic:
        return Columns(np.zeros(0), lambda _: np.zeros(0))

    def at_plan(chosen: Bools) -> Floats:
        standing, surplus = lines.least_ground(lines.inflow @ chosen)
        return standing[lines.first] + surplus

    return Columns(np.zeros(len(lines.first)), at_plan, station=lines.station[lines.first])


VARIABLES: tuple[Variable, ...] = (taken, type_present, ground, left_at_end)  # so an option's number is its column's
