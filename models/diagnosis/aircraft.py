"""Lower bounds on the aircraft that the schedule needs, in all and of the fleets to which flights are confined."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.formatting import listed
from fleetplan.models.diagnosis.rules import Rules
from fleetplan.models.network.schedule import Schedule


def aircraft_shortages(rules: Rules) -> list[str]:
    schedule, aircraft = rules.schedule, rules.scenario.fleets["aircraft"].to_numpy()
    # An aircraft that is ready sooner can do all that a later one can, so the shortest turn gives a bound.
    ready = np.where(rules.legal, schedule.ready, np.iinfo(np.int64).max).min(axis=1)
    reasons = []
    if schedule.is_flexible.any():
        return _shortages_at_one_moment(rules, ready)
    for group in (group for group in rules.groups if aircraft[~group].any()):
        must, owned = rules.confined_to(group), aircraft[group].sum()
        if not (must == rules.open_to(group)).all() or not _balances(schedule, must):
            needed, busy = _busiest_moment(schedule, ready, must)
            which = f"these are in the air or turning at the same moment: {rules.flight_names(busy)}"
        else:
            needed, which = _fewest_aircraft(schedule, ready, must), f"they are {rules.flight_names(must)}"
        if needed > owned:
            reasons.append(
                f"The flights that only {rules.fleet_names(group)} may fly need at least {needed} aircraft, and the "
                f"fleets table gives {owned}; {which}. "
                f"Add at least {needed - owned}, or lift a lock or a limit on these flights."
            )
    needed, owned = _fewest_aircraft(schedule, ready, np.ones(len(ready), dtype=bool)), aircraft.sum()
    if needed > owned:
        fleets = listed(f"{fleet} has {count}" for fleet, count in zip(schedule.fleets, aircraft, strict=True))
        reasons.append(
            f"The schedule needs at least {needed} aircraft, even with the shortest turns, and the fleets have {owned} "
            f"({fleets}). Add at least {needed - owned} extra aircraft, shorten turns or drop flights."
        )
    return reasons


def _shortages_at_one_moment(rules: Rules, ready: Ints) -> list[str]:
    """Where flights may be dropped or moved, only the time for which each is sure to be under way counts."""
    schedule, aircraft = rules.schedule, rules.scenario.fleets["aircraft"].to_numpy()
    latest, busy = schedule.departure + schedule.reach, ready - schedule.departure - 2 * schedule.reach
    schedule = replace(schedule, departure=latest % schedule.period if schedule.cyclic else latest)
    reasons = []
    for group in np.unique([*rules.groups, np.ones(len(aircraft), dtype=bool)], axis=0):
        if (must := rules.confined_to(group) & (busy > 0)).any():
            needed, flights = _busiest_moment(schedule, schedule.departure + busy, must)
            if needed > (owned := aircraft[group].sum()):
                reasons.append(
                    f"The flights that only {rules.fleet_names(group)} may fly need at least {needed} aircraft, and "
                    f"the fleets table gives {owned}; however they are moved, these are in the air or turning at the "
                    f"same moment: {rules.flight_names(flights)}. Add at least {needed - owned}, or make some optional."
                )
    return reasons


def _balances(schedule: Schedule, flights: Bools) -> bool:
    return not schedule.cyclic or np.array_equal(
        np.sort(schedule.origin[flights]), np.sort(schedule.destination[flights])
    )


def _fewest_aircraft(schedule: Schedule, ready: Ints, flights: Bools) -> int:
    """For flights that one pool of aircraft flies, with no others between them."""
    laps = ready[flights] // schedule.period * schedule.cyclic
    station = np.concatenate([schedule.destination[flights], schedule.origin[flights]])
    minute = np.concatenate([ready[flights] - laps * schedule.period, schedule.departure[flights]])
    taken = np.repeat([-1, 1], flights.sum())
    order = np.lexsort((taken, minute, station))
    shortfall = pd.Series(taken[order]).groupby(station[order]).cumsum().groupby(station[order]).max()
    return int(laps.sum() + shortfall.clip(lower=0).sum())


def _busiest_moment(schedule: Schedule, ready: Ints, flights: Bools) -> tuple[int, Bools]:
    """The most aircraft that the flights occupy at once, whatever else those aircraft fly, and which flights."""
    laps = ready // schedule.period * schedule.cyclic
    freed = ready - laps * schedule.period
    starts, ends = np.sort(schedule.departure[flights]), np.sort(freed[flights])
    occupied = laps[flights].sum() + np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts, "right")
    moment = starts[occupied.argmax()]
    return int(occupied.max()), flights & (laps + (schedule.departure <= moment) - (freed <= moment) > 0)
