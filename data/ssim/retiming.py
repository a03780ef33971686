"""One variation of an itinerary with its dropped legs left out, and its moved legs at their new times."""

from dataclasses import replace

from fleetplan.data.reading.cells.dates import weekday
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.legs import Leg
from fleetplan.data.ssim.periods import Period
from fleetplan.data.ssim.records import Record
from fleetplan.data.ssim.splitting import Variation
from fleetplan.models.settings import MINUTES_PER_DAY

_TIMES = (at.PASSENGER_DEPARTURE, at.DEPARTURE, at.ARRIVAL, at.PASSENGER_ARRIVAL)
_DAY_MARKS = "A0123456789"  # from one day earlier


def retimed(variation: Variation) -> dict[Leg, tuple[Record, Period]]:
    """The record and the period of each leg that is flown. Date variations count from the first of them."""
    flown = [
        (leg, period, change.shift if change else 0)
        for leg, period, change in variation
        if not (change and change.dropped)
    ]
    if len(flown) == len(variation) and not any(shift for *_, shift in flown):
        return {leg: (leg.record, period) for leg, period, _ in flown}
    found, first_day = {}, None
    for place, (leg, period, shift) in enumerate(flown):
        record = _moved(leg.record, shift)
        if len(flown) < len(variation):
            record = record.replacing(at.LEG_SEQUENCE, f"{int(variation[0][0].record[at.LEG_SEQUENCE]) + place:02d}")
        later = [(minute + shift) // MINUTES_PER_DAY if shift else 0 for minute in (leg.departure, leg.arrival)]
        if (marks := leg.record[at.DATE_VARIATION]).strip():
            days = [_day(mark) + moved for mark, moved in zip(marks, later, strict=True)]
            first_day = days[0] if first_day is None else first_day
            text = "".join(_DAY_MARKS[day - first_day + 1] for day in days) if min(days) - first_day >= -1 else ""
            record = record.replacing(at.DATE_VARIATION, text if marks[0] not in "+-" else "")
        found[leg] = record, _later(period, later[0])
    return found


def _day(mark: str) -> int:
    return _DAY_MARKS.index(mark) - 1 if mark in _DAY_MARKS else 0


def _moved(record: Record, shift: int) -> Record:
    for field in _TIMES:
        if shift and (text := record[field]).isascii() and text.isdigit():
            hours, minutes = divmod((int(text[:2]) * 60 + int(text[2:]) + shift) % MINUTES_PER_DAY, 60)
            record = record.replacing(field, f"{hours:02d}{minutes:02d}")
    return record


def _later(period: Period, days: int) -> Period:
    first, last = (day and day + days for day in (period.first, period.last))
    return replace(
        period, first=first, last=last, weekdays=frozenset(weekday(day + days + 7) for day in period.weekdays)
    )
