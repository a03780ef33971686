"""Days of operation, as a bit for each day, the lowest for Monday."""

import re

import pandas as pd

from fleetplan.data.reading.cells.distinct import CellError, parse_distinct
from fleetplan.data.reading.table import Table

WEEK = range(1, 8)
_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_OFF = ".-_ 0n·"
_NOT_DAYS = "{} is not a day of the week or a set of them", "Write 1 (Monday) to 7, or days as 1.3.5.. or Mon Wed Fri."


def weekdays(table: Table, column: str) -> "pd.Series[float]":
    table.require(column)

    def parse(text: str) -> int:
        text = re.sub(r"^(\d+)\.0$", r"\1", text)
        if column == "day" and re.fullmatch(r"[1-9]\d", text):  # a day of the month, rather than two weekdays
            raise CellError(*_NOT_DAYS)
        if not (days := _days(text)):
            raise CellError(*_NOT_DAYS)
        return sum(1 << day - 1 for day in days)

    return parse_distinct(table, column, parse)


def _days(text: str) -> set[int]:
    if text == "daily":
        return set(WEEK)
    if len(text) == 7 and all(mark in f"{_DAY_OFF}{day}1y{_NAMES[day - 1][0]}" for day, mark in enumerate(text, 1)):
        return {day for day, mark in enumerate(text, start=1) if mark not in _DAY_OFF}
    if re.fullmatch(r"x[1-7]+", text):
        return set(WEEK) - set(map(int, text[1:]))
    if re.fullmatch(r"(?:0?[1-7]|[._ ,;/])+", text):
        digits = re.findall(r"[1-7]", text)
        return set(map(int, digits)) if len(set(digits)) == len(digits) else set()
    days: set[int] = set()
    for part in re.split(r"[ ,;/]+", text):
        ends = [_named_day(name) for name in part.split("-", maxsplit=1)]
        days |= {(ends[0] + later - 1) % 7 + 1 for later in range((ends[-1] - ends[0]) % 7 + 1)}
    return days


def _named_day(name: str) -> int:
    days = [day for day in WEEK if _NAMES[day - 1].startswith(name.rstrip("."))]
    if len(days) != 1:
        raise CellError(*_NOT_DAYS)
    return days[0]
