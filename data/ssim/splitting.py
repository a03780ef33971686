"""Splitting an itinerary's period where a plan changes only some of its dates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fleetplan.data.reading.cells.dates import weekday
from fleetplan.data.ssim.itineraries import days_after
from fleetplan.data.ssim.legs import Leg
from fleetplan.data.ssim.periods import Period


@dataclass(frozen=True)
class Change:
    """What a leg's record must say on one date."""

    aircraft_type: str
    configuration: str
    onward_flight: str
    shift: int = 0  # minutes
    dropped: bool = False


Changes = Mapping[Leg, Mapping[int, Change]]  # by date on the file's clock
Variation = list[tuple[Leg, Period, Change | None]]


def variations(legs: Sequence[Leg], changes: Changes) -> list[Variation]:
    """The itinerary as variations that between them operate on exactly its dates, each alike on all of its own.

    The legs of an itinerary share a variation number, so they are split together, by the date of the first.
    """
    lag = {leg: days_after(legs[0], leg) for leg in legs}
    changed = [day - lag[leg] for leg in legs for day in changes.get(leg, {})]
    first, last = min(changed), max(changed)
    if start := legs[0].period.week_start:  # such weeks are known by a period's first date, so they are kept whole
        first, last = first - (first - start) % 7, last + (start - 1 - last) % 7
    unchanged = (None,) * len(legs)
    alike: dict[tuple[int, tuple[Change | None, ...]], list[int]] = {}
    for day in range(first, last + 1):
        on_day = tuple(changes.get(leg, {}).get(day + lag[leg]) for leg in legs)
        alike.setdefault(((day - first) // 7, on_day), []).append(day)
    parts = [
        _part(lag, None, first - 1, None, unchanged),
        *(_part(lag, days[0], days[-1], days, on_day) for (_, on_day), days in alike.items()),
        _part(lag, last + 1, None, None, unchanged),
    ]
    return [part for part in parts if part]


def _part(
    lag: Mapping[Leg, int], first: int | None, last: int | None, days: list[int] | None, on_day: Sequence[Change | None]
) -> Variation:
    part: Variation = []
    for (leg, later), change in zip(lag.items(), on_day, strict=True):
        weekdays = None if days is None else frozenset(weekday(day + later) for day in days)
        if period := leg.period.within(first and first + later, last and last + later, weekdays):
            part.append((leg, period, change))
    return part
