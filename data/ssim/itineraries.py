"""The legs that make up one flight, and the weeks in which a flight that skips weeks operates."""

from dataclasses import replace

from fleetplan.data.reading.cells.dates import weekday
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.legs import Leg
from fleetplan.data.ssim.periods import Period


def variation_number(leg: Leg) -> int:
    hundreds = leg.record[at.VARIATION_OVERFLOW]
    return int(leg.record[at.VARIATION]) + (100 * int(hundreds) if hundreds in "123456789" else 0)


def itineraries(legs: list[Leg]) -> list[list[Leg]]:
    found: list[list[Leg]] = []
    latest: dict[tuple[int, str, int], list[Leg]] = {}
    for leg in legs:
        key = leg.group, leg.flight_number, variation_number(leg)
        if key not in latest or int(leg.record[at.LEG_SEQUENCE]) <= int(latest[key][-1].record[at.LEG_SEQUENCE]):
            latest[key] = []
            found.append(latest[key])
        latest[key].append(leg)
    return found


def days_after(first_leg: Leg, leg: Leg) -> int:
    """Each leg's period gives the dates of its own departure."""
    ends = ((leg.period.first, first_leg.period.first), (leg.period.last, first_leg.period.last))
    by_dates = [own - firsts for own, firsts in ends if own and firsts and abs(own - firsts) < 7]
    by_weekdays = (lag for lag in [*by_dates, *range(7)] if _follows(first_leg.period, leg.period, lag))
    return next(by_weekdays, by_dates[0] if by_dates else 0)


def _follows(earlier: Period, later: Period, lag: int) -> bool:
    return {weekday(day + lag) for day in earlier.weekdays} == later.weekdays


def with_weeks_aligned(legs: list[Leg]) -> list[Leg]:
    """A later leg operates in the first leg's weeks, even where midnight has carried it from Sunday into Monday."""
    periods = {}
    for first_leg, *later in itineraries([leg for leg in legs if leg.period.every_weeks > 1]):
        leading = periods[first_leg] = _ending_on_its_last_date(first_leg.period)
        for leg in later:
            lag, own = days_after(first_leg, leg), leg.period
            is_in_step = own.every_weeks == leading.every_weeks and _follows(leading, own, lag)
            if is_in_step and abs(own.week_one - leading.week_one) <= 7:
                periods[leg] = replace(own, week_start=leading.week_one + lag)
    return [replace(leg, period=periods[leg]) if leg in periods else leg for leg in legs]


def _ending_on_its_last_date(period: Period) -> Period:
    """Weeks run from the first date, not from Monday, if only then does the period end on a day that it operates.

    So it is with a flight that was moved past Sunday midnight, as by turning local times into UTC.
    """
    if not period.first or not period.last or period.operates(period.last):
        return period
    moved = replace(period, week_start=period.first)
    return moved if moved.operates(period.first) and moved.operates(period.last) else period
