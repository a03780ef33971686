"""In a schedule that repeats, as many aircraft must reach a station as leave it: in all, and of each fleet."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.diagnosis.rules import Rules
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.network.schedule import Schedule


def check_stations_balance(rules: Rules, also: list[str]) -> None:
    """`also` holds other faults of the flights, so that they are told at the same time."""
    schedule = rules.schedule
    departures, arrivals = _at_stations(schedule, schedule.origin), _at_stations(schedule, schedule.destination)
    spare_out, spare_in = (
        _at_stations(schedule, end[schedule.optional]) for end in (schedule.origin, schedule.destination)
    )
    can_balance = (departures - spare_out <= arrivals) & (arrivals - spare_in <= departures)
    if not schedule.cyclic or can_balance.all():
        return
    faults = [
        InputFault(
            "flights",
            f"{station} does not balance: {counted(leaving, 'departure')} and {counted(landing, 'arrival')}, "
            f"so {counted(abs(leaving - landing), 'arrival' if leaving > landing else 'departure')} too few",
        )
        for station, leaving, landing in zip(
            schedule.stations[~can_balance], departures[~can_balance], arrivals[~can_balance], strict=True
        )
    ]
    cause = "a schedule that repeats needs as many arrivals as departures at every station"
    fix = "Add the missing flights, or set cyclic = false to let aircraft start and end anywhere."
    raise InputError([*faults, InputFault("flights", cause, fix), *(InputFault("flights", other) for other in also)])


def _at_stations(schedule: Schedule, ends: Ints) -> Ints:
    return np.bincount(ends, minlength=len(schedule.stations))


def stranded_fleets(rules: Rules) -> list[str]:
    """Stations that some fleets must leave more often than they may enter, or enter more often than they may leave."""
    schedule = rules.schedule
    reasons: list[str] = []
    blamed = np.zeros(len(schedule.fleets), dtype=bool)
    for group in rules.groups if schedule.cyclic else []:
        if (group & blamed).any():
            continue
        must, may = rules.confined_to(group), rules.open_to(group)
        traps = _trapping_stations(schedule, must, may) or _trapping_region(schedule, must, may)
        reasons += [_explain(rules, group, inside) for inside in traps]
        blamed |= group & bool(traps)
    return reasons


def _trapping_stations(schedule: Schedule, must: Bools, may: Bools) -> list[Bools]:
    moves = schedule.origin != schedule.destination
    traps = np.zeros(len(schedule.stations), dtype=bool)
    for one_way, other_way in ((schedule.origin, schedule.destination), (schedule.destination, schedule.origin)):
        traps |= _at_stations(schedule, one_way[must & moves]) > _at_stations(schedule, other_way[may & moves])
    return [np.arange(len(traps)) == station for station in np.flatnonzero(traps)]


def _trapping_region(schedule: Schedule, must: Bools, may: Bools) -> list[Bools]:
    """A minimum cut, if the other flights cannot bring back what the forced ones move (Hoffman's condition)."""
    stations = np.arange(len(schedule.stations))
    source, sink = len(stations), len(stations) + 1
    surplus = _at_stations(schedule, schedule.destination[must]) - _at_stations(schedule, schedule.origin[must])
    optional = may & ~must
    tails = np.concatenate([schedule.origin[optional], np.where(surplus > 0, source, stations)])
    heads = np.concatenate([schedule.destination[optional], np.where(surplus > 0, stations, sink)])
    room = np.concatenate([np.ones(optional.sum()), np.abs(surplus)]).astype(np.int32)
    capacity = sp.csr_array((room, (tails.astype(np.int32), heads.astype(np.int32))), shape=(sink + 1, sink + 1))
    best = maximum_flow(capacity, source, sink)
    if best.flow_value == surplus.clip(min=0).sum():
        return []
    unused = (capacity - best.flow) > 0
    inside = np.isin(stations, breadth_first_order(unused, source, return_predecessors=False))
    return [inside if inside.sum() <= len(stations) / 2 else ~inside]


def _explain(rules: Rules, group: Bools, inside: Bools) -> str:
    schedule, must, may = rules.schedule, rules.confined_to(group), rules.open_to(group)
    leaves = inside[schedule.origin] & ~inside[schedule.destination]
    enters = ~inside[schedule.origin] & inside[schedule.destination]
    forced, possible, one_way, other_way = must & leaves, may & enters, "departure", "arrival"
    if forced.sum() <= possible.sum():
        forced, possible, one_way, other_way = must & enters, may & leaves, "arrival", "departure"
    place = listed(schedule.stations[inside]) + (" taken together" if inside.sum() > 1 else "")
    against = enters if one_way == "departure" else leaves
    return (
        f"{rules.fleet_names(group)} cannot balance at {place}: it must fly {counted(int(forced.sum()), one_way)} "
        f"({rules.flight_names(forced)}) but may fly only {counted(int(possible.sum()), other_way)}; "
        f"it may not fly {rules.flight_names(against & ~may)}. Lift a lock or a limit on these flights."
    )
