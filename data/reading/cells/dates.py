"""Dates, as day numbers (`datetime.date.toordinal`)."""

import datetime
import re
from collections.abc import Sequence

import pandas as pd

from fleetplan.data.reading.cells.distinct import CellError, UnsettledError, parse_distinct, plain
from fleetplan.data.reading.table import Table

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME_AFTER = r"(?:[ t]\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(?P<year>\d{{4}})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_TIME_AFTER}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_TIME_AFTER}")
_UNMISTAKABLE = (
    _YEAR_FIRST,
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(r"(?P<year>\d{4})-(?P<month>[a-z]{3,9})-(?P<day>\d\d?)"),
    re.compile(r"(?P<day>\d\d?)[-./ ]*(?P<month>[a-z]{3,9})[-.,/ ]*(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})"),
)
_SPREADSHEET_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_NOT_A_DATE = "{} is not a date", "Write it as YYYY-MM-DD."


def dates(table: Table, column: str, beside: Sequence[str] = ()) -> "pd.Series[float]":
    """Day or month is first as the column shows, or else the columns `beside` it, the setting or the export."""
    table.require(column)
    shown = (_order_shown(table[name]) for name in (column, *beside))
    order = next(filter(None, shown), None) or table.settings.date_order or table.schema.date_order
    return parse_distinct(table, column, lambda text: _day_number(text, order))


def _order_shown(cells: "pd.Series[str]") -> str | None:
    matches = [match for text in cells.unique() if (match := _YEAR_LAST.fullmatch(plain(text)))]
    shown = {order for m in matches for order, day in (("day-first", m[1]), ("month-first", m[3])) if int(day) > 12}
    return shown.pop() if len(shown) == 1 else None


def _day_number(text: str, order: str | None) -> int:
    if re.fullmatch(r"[2-7]\d{4}(\.0+)?", text):
        return _SPREADSHEET_DAY_ZERO + int(text[:5])
    if match := _YEAR_LAST.fullmatch(text):
        first, _, second, year = match.groups()
        if order is None and int(first) != int(second):
            fix = "Set date_order to day-first or month-first, or write dates as YYYY-MM-DD."
            raise UnsettledError("{} is ambiguous: the file does not settle whether day or month comes first", fix)
        return _checked(year, first, second) if order == "month-first" else _checked(year, second, first)
    for form in _UNMISTAKABLE:
        if match := form.fullmatch(text):
            return _checked(match["year"], match["month"], match["day"])
    raise CellError(*_NOT_A_DATE)


def _checked(year: str, month: str, day: str) -> int:
    named = [number for number, name in enumerate(_MONTHS, start=1) if name.startswith(month)]
    try:
        return datetime.date(full_year(int(year)), named[0] if named else int(month), int(day)).toordinal()
    except ValueError:
        raise CellError(*_NOT_A_DATE) from None


def full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 80 else 1900)


def iso_date(day_number: float) -> str:
    return datetime.date.fromordinal(int(day_number)).isoformat()


def weekday(day_number: int) -> int:
    """1 is Monday."""
    return (day_number - 1) % 7 + 1
