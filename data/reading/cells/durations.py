"""Durations, in minutes."""

import re

import pandas as pd

from fleetplan.data.reading.cells.distinct import CellError, UnsettledError, parse_distinct, plain
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import MINUTES_PER_DAY

_NUMBER = r"\d+(?:[.,]\d+)?"
_CLOCK = re.compile(r"(?:0 days )?(?P<hours>\d{1,3}):(?P<minutes>[0-5]\d)(?::\d\d(?:\.\d+)?)?(?: ?h)?")
_WORDS = re.compile(
    rf"(?:pt)?(?:(?P<hours>{_NUMBER}) ?h(?:ours?|rs?)?\.?)? ?(?:(?P<minutes>{_NUMBER}) ?(?:m|mins?|minutes?)?\.?)?"
)
_NOT_A_DURATION = "{} is not a duration of less than 24 hours", "Write minutes, such as 85, or 1:25 or 1h25."
_LONGEST_IN_HOURS = 20


def durations(table: Table, column: str, *, in_hours: bool = False) -> "pd.Series[float]":
    """A bare number is minutes, unless the header or the whole column shows another unit."""
    bare = [text for cell in table[column].unique() if re.fullmatch(_NUMBER, text := plain(cell))]
    header = table.headers.get(column, "").casefold()
    unit = "hours" if in_hours else "minutes" if "min" in header else _unit_shown(bare, header)

    def parse(text: str) -> int:
        minutes = round(_bare(text, unit) if re.fullmatch(_NUMBER, text) else _written(text))
        if not 0 < minutes < MINUTES_PER_DAY:
            raise CellError(*_NOT_A_DURATION)
        return minutes

    return parse_distinct(table, column, parse)


def _unit_shown(bare: list[str], header: str) -> str:
    could_be_clock = all(re.fullmatch(r"\d*[0-5]\d", text) for text in bare)
    if could_be_clock and (re.search("hhmm|elptim", header) or any(re.fullmatch(r"0\d{3,4}", text) for text in bare)):
        return "hhmm"
    largest = max(map(_number, bare), default=MINUTES_PER_DAY)
    if largest < 1 and any(len(text) > 5 for text in bare):
        return "days"  # a spreadsheet's time cells that have lost their format
    return "minutes" if largest > _LONGEST_IN_HOURS else "unknown"


def _bare(text: str, unit: str) -> float:
    if unit == "unknown":
        fix = "Write it as 1:25, or put the unit in the header: block_hours or block_minutes."
        raise UnsettledError("{} is ambiguous: it may be hours or minutes", fix)
    if unit == "hhmm":
        return int(text) // 100 * 60 + int(text) % 100
    return _number(text) * {"minutes": 1, "hours": 60, "days": MINUTES_PER_DAY}[unit]


def _written(text: str) -> float:
    if not (match := _CLOCK.fullmatch(text) or _WORDS.fullmatch(text)):
        raise CellError(*_NOT_A_DURATION)
    return _number(match["hours"] or "0") * 60 + _number(match["minutes"] or "0")


def _number(text: str) -> float:
    return float(text.replace(",", "."))
