"""Simulated annealing on one fleet's successors. A move swaps the onward flights of two aircraft at one station."""

from typing import NamedTuple

import numpy as np

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.jit import compiled, inner
from fleetplan.models.routing.parameters import LONGEST_THROUGH_STOP, TIGHT_MINUTES

# Here, because numba renews its cache only when the compiled function's own file changes.
MEAN_DELAY = 30.0  # minutes. If delays are exponential, exp(-slack / this) of them reach the next flight
TIGHT_COST = 0.2  # added for a tight turn
THROUGH_GAIN = 1.2  # for keeping a flight number on its aircraft: as much as the tightest turn costs
AIRCRAFT_COST = 50.0  # so that no spare aircraft is used only to ease turns
OVERDUE_MINUTES = 400  # added for each overdue check, so that few late ones are better than many
REACH = 40  # arrivals, either way in time, from which the other aircraft is drawn
STRETCH_CHANCE = 0.2  # that a stay at a base is made a period longer, for a check


class Slots(NamedTuple):
    """The first `flights` slots are flights. If the schedule does not repeat, each further one is a station's, where
    an aircraft may start (as an arrival) and end (as a departure)."""

    flights: int
    period: int  # 0 if the schedule does not repeat
    check_minutes: int
    interval: int  # 0 if the fleet needs no checks
    leaves: Ints
    lands: Ints
    ready: Ints
    at_base: Bools
    number: Ints  # of the flight; -1 if it has none
    by_station: Ints  # the slots, by where and then when they arrive
    station_first: Ints  # by place in that order, as is the next
    station_count: Ints


class Links(NamedTuple):
    """By arrival, but for `predecessor`. The start and the end of an aircraft's horizon count as checks."""

    successor: Ints
    predecessor: Ints
    ground: Ints
    is_check: Bools


@compiled
def link(slots: Slots, arrival: int, departure: int, stretch: bool) -> tuple[int, bool]:
    """The minutes on the ground, -1 if the aircraft cannot make it, and whether the stay is a check."""
    if max(arrival, departure) >= slots.flights:
        return 0, True
    wait, period = slots.leaves[departure] - slots.ready[arrival], slots.period
    ground = slots.ready[arrival] - slots.lands[arrival] + (wait % period if period else wait)
    if period and stretch and slots.at_base[arrival] and ground < slots.check_minutes:
        ground += (slots.check_minutes - ground + period - 1) // period * period
    return (ground if period or wait >= 0 else -1), slots.at_base[arrival] and ground >= slots.check_minutes


@compiled
def usage(slots: Slots, arrival: int, departure: int, ground: int) -> int:
    """What a link takes of the fleet: minutes if the schedule repeats, and otherwise aircraft."""
    return ground if slots.period else int(arrival >= slots.flights > departure)


@inner
def is_through(slots: Slots, arrival: int, departure: int, ground: int) -> bool:
    is_same = slots.number[arrival] >= 0 and slots.number[arrival] == slots.number[departure]
    return bool(is_same and ground <= LONGEST_THROUGH_STOP)


@inner
def _cost(slots: Slots, arrival: int, departure: int, ground: int) -> float:
    cost = AIRCRAFT_COST * usage(slots, arrival, departure, ground) / max(slots.period, 1)
    if max(arrival, departure) < slots.flights:
        slack = ground - slots.ready[arrival] + slots.lands[arrival]
        cost += np.exp(-slack / MEAN_DELAY) + TIGHT_COST * (slack < TIGHT_MINUTES)
        cost -= THROUGH_GAIN * is_through(slots, arrival, departure, ground)
    return float(cost)


@compiled
def overdue(slots: Slots, links: Links, flight: int, seen: Ints, mark: int) -> int:
    """How late the check after this flight is, in minutes; 0 if its flights since the last check are already marked."""
    if flight >= slots.flights or not slots.interval or seen[flight] == mark:
        return 0
    first = flight
    while not links.is_check[links.predecessor[first]] and links.predecessor[first] != flight:
        first = links.predecessor[first]
    minutes, at = 0, first
    while True:
        seen[at], minutes = mark, minutes + slots.lands[at] - slots.leaves[at]
        if links.is_check[at]:
            return int(minutes - slots.interval + OVERDUE_MINUTES) if minutes > slots.interval else 0
        minutes, at = minutes + links.ground[at], links.successor[at]
        if at == first:  # never checked
            return int(minutes + slots.interval)


@inner
def _overdue_near(slots: Slots, links: Links, one: int, other: int, seen: Ints, mark: int) -> int:
    total = overdue(slots, links, one, seen, mark) + overdue(slots, links, links.successor[one], seen, mark)
    return total + overdue(slots, links, other, seen, mark) + overdue(slots, links, links.successor[other], seen, mark)


@inner
def _join(links: Links, arrival: int, departure: int, ground: int, is_check: bool) -> None:
    links.successor[arrival], links.predecessor[departure] = departure, arrival
    links.ground[arrival], links.is_check[arrival] = ground, is_check


@compiled
def anneal(slots: Slots, links: Links, room: int, steps: int, hot: float, cold: float, seed: int) -> int:
    """Change `links` in place, taking at most `room` more usage, and return the minutes overdue.

    While any check is overdue it mends that, and stops once none is. Otherwise it eases the turns and keeps the checks.
    """
    np.random.seed(seed)
    size, seen = len(slots.leaves), np.zeros(slots.flights, np.int64)
    late = 0
    for flight in range(slots.flights):
        late += overdue(slots, links, flight, seen, 1)
    is_mending = late > 0
    for step in range(steps):
        place = np.random.randint(size)
        first, count = slots.station_first[place], slots.station_count[place]
        one = slots.by_station[place]
        other = slots.by_station[first + (place - first + np.random.randint(-REACH, REACH + 1)) % count]
        mine, theirs = links.successor[one], links.successor[other]
        ground, is_check = link(slots, one, theirs, np.random.random() < STRETCH_CHANCE)
        their_ground, their_check = link(slots, other, mine, np.random.random() < STRETCH_CHANCE)
        if one == other:
            their_ground, their_check = ground, is_check
        old, their_old = links.ground[one], links.ground[other]
        taken = usage(slots, one, theirs, ground) + usage(slots, other, mine, their_ground)
        taken = (taken - usage(slots, one, mine, old) - usage(slots, other, theirs, their_old)) // (1 + (one == other))
        if min(ground, their_ground) < 0 or taken > room:
            continue
        bearable = -hot * (cold / hot) ** (step / steps) * np.log(1 - np.random.random())
        if not is_mending:
            rise = _cost(slots, one, theirs, ground) + _cost(slots, other, mine, their_ground)
            if rise - _cost(slots, one, mine, old) - _cost(slots, other, theirs, their_old) > bearable:
                continue
        before = _overdue_near(slots, links, one, other, seen, 2 * step + 2) if is_mending else 0
        was_check, they_checked = links.is_check[one], links.is_check[other]
        _join(links, one, theirs, ground, is_check)
        _join(links, other, mine, their_ground, their_check)
        later = _overdue_near(slots, links, one, other, seen, 2 * step + 3) - before
        if later > bearable * is_mending:
            _join(links, one, mine, old, was_check)
            _join(links, other, theirs, their_old, they_checked)
            continue
        late, room = late + later, room - taken
        if is_mending and not late:
            break
    return late
