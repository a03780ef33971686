"""A leg's period and days of operation. Dates are day numbers (`datetime.date.toordinal`)."""

import datetime
import re
from dataclasses import dataclass, replace

from fleetplan.data.reading.cells.dates import full_year, weekday

OPEN_DATE = "00XXX00"
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


@dataclass(frozen=True)
class Period:
    """None is an open end."""

    first: int | None
    last: int | None
    weekdays: frozenset[int]
    every_weeks: int = 1
    week_start: int | None = None  # the first date of a week that it operates, if not the Monday of `first`

    @property
    def week_one(self) -> int:
        first = self.first or 1
        return self.week_start or first - weekday(first) + 1

    def operates(self, day: int) -> bool:
        if weekday(day) not in self.weekdays or not (self.first or day) <= day <= (self.last or day):
            return False
        return (day - self.week_one) // 7 % self.every_weeks == 0

    def within(self, first: int | None, last: int | None, weekdays: frozenset[int] | None = None) -> "Period | None":
        """The part between two dates, beginning and ending on days that it operates, or None if there is none."""
        first = max(filter(None, (first, self.first)), default=None)
        last = min(filter(None, (last, self.last)), default=None)
        weekdays = self.weekdays if weekdays is None else self.weekdays & weekdays
        cycle = range(7 * self.every_weeks)
        opening = [first + step for step in cycle] if first else []
        closing = [last - step for step in cycle] if last else []
        flown = [
            day
            for day in opening + closing
            if (first or day) <= day <= (last or day) and weekday(day) in weekdays and self.operates(day)
        ]
        if not flown:
            return None
        return replace(
            self, first=first and min(flown), last=last and max(flown), weekdays=frozenset(map(weekday, flown))
        )


def parse_date(text: str) -> int | None:
    """Raises ValueError."""
    if text.upper() == OPEN_DATE:
        return None
    if not re.fullmatch(r"[0-9]{2}[A-Za-z]{3}[0-9]{2}", text):
        raise ValueError(text)
    return datetime.date(full_year(int(text[5:])), _MONTHS.index(text[2:5].upper()) + 1, int(text[:2])).toordinal()


def date_text(day: int | None) -> str:
    if day is None:
        return OPEN_DATE
    date = datetime.date.fromordinal(day)
    return f"{date.day:02d}{_MONTHS[date.month - 1]}{date.year % 100:02d}"


def parse_days(text: str) -> frozenset[int]:
    """Raises ValueError."""
    days = frozenset(day for day, mark in enumerate(text, start=1) if mark == str(day))
    if not days or len(days) != sum(mark not in " 0." for mark in text):
        raise ValueError(text)
    return days


def days_text(weekdays: frozenset[int]) -> str:
    return "".join(str(day) if day in weekdays else " " for day in range(1, 8))
