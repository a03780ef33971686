"""Times of day and UTC offsets, in minutes."""

import re

import pandas as pd

from fleetplan.data.reading.cells.distinct import CellError, parse_distinct, plain
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import MINUTES_PER_DAY

_TIME = re.compile(
    r"(?:(?P<hour>\d{1,2})[:.h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0+)?)?|(?P<digits>\d{1,4})(?:\.0)?)"
    r" ?(?:(?P<half>[ap])\.?(?:m\.?)?)? ?(?:\(?(?P<days>[+-] ?\d)d?\)?)?"
)
_DAY_FRACTION = re.compile(r"[01][.,]\d+")
_LONG_DAY_FRACTION = re.compile(r"[01][.,]\d{3,}|0[.,][1-9]|0[.,][6-9]\d")
_OFFSET = re.compile(
    r"(?:utc|gmt)? ?(?P<sign>[+-]?) ?(?:(?P<hours>\d{1,2}):(?P<minutes>\d\d)(?::00)?"
    r"|(?P<digits>\d{3,4})(?:\.0+)?|(?P<decimal>\d{1,2}(?:[.,]\d+)?) ?h?)"
)
_NOT_A_TIME = "{} is not a time of day", "Write it as HH:MM, from 00:00 to 24:00; +1 after it marks the next day."
_NOT_AN_OFFSET = "{} is not a UTC offset", "Write it as -04:00 or +05:30."
_LARGEST_OFFSET = 14 * 60


def clock_text(minutes: "pd.Series[int]") -> "pd.Series[str]":
    return minutes.mod(MINUTES_PER_DAY).map(lambda minute: f"{minute // 60:02d}:{minute % 60:02d}").astype("str")


def times(table: Table, column: str) -> "pd.Series[float]":
    """Minutes from the midnight that begins the row's day, so that 24:00 and 01:10+1 are 1440 and 1510."""
    table.require(column)
    texts = [plain(text) for end in ("departure", "arrival") for text in table[end].unique()]
    has_hhmm = any(re.fullmatch(r"\d{3,4}(\.0)?", text) for text in texts)
    has_fractions = any(map(_LONG_DAY_FRACTION.fullmatch, texts))

    def parse(text: str) -> float:
        if has_fractions and (_DAY_FRACTION.fullmatch(text) or text in ("0", "1")):
            return _day_fraction(text)
        if re.fullmatch(r"[1-9]|1\d|2[0-4]", text.lstrip("0").removesuffix(".0")) and len(text) < 3 and not has_hhmm:
            raise CellError("{} is ambiguous: it may be an hour, or minutes after midnight", "Write it as HH:MM.")
        return _time(text)

    return parse_distinct(table, column, parse)


def _day_fraction(text: str) -> int:
    """A spreadsheet's time cell that has lost its format."""
    minutes = float(text.replace(",", ".")) * MINUTES_PER_DAY
    if abs(minutes - round(minutes)) > 0.1:
        raise CellError(*_NOT_A_TIME)
    return round(minutes)


def _time(text: str) -> int:
    if not (match := _TIME.fullmatch(text)):
        raise CellError(*_NOT_A_TIME)
    if match["digits"] is None:
        hour, minute = int(match["hour"]), int(match["minute"])
    elif match["half"] and len(match["digits"]) <= 2:
        hour, minute = int(match["digits"]), 0
    else:
        hour, minute = divmod(int(match["digits"]), 100)
    if minute > 59 or hour * 60 + minute > MINUTES_PER_DAY or (match["half"] and not 1 <= hour <= 12):
        raise CellError(*_NOT_A_TIME)
    if int(match["second"] or 0):
        raise CellError("{} is not a whole minute", "Round it to HH:MM.")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    days = int((match["days"] or "0").replace(" ", ""))
    return hour * 60 + minute + days * MINUTES_PER_DAY


def offsets(table: Table, column: str) -> "pd.Series[float]":
    return parse_distinct(table, column, _offset)


def _offset(text: str) -> float:
    if text in ("z", "utc", "gmt"):
        return 0
    if not (match := _OFFSET.fullmatch(text)):
        raise CellError(*_NOT_AN_OFFSET)
    if match["decimal"]:
        hours, minutes = divmod(float(match["decimal"].replace(",", ".")) * 60, 60)
    elif match["digits"]:
        hours, minutes = divmod(int(match["digits"]), 100)
    else:
        hours, minutes = int(match["hours"]), int(match["minutes"])
    # No zone is off the quarter hour, so -240 (minutes?) and 5.3 (5:30?) are refused rather than misread.
    if minutes not in (0, 15, 30, 45) or hours * 60 + minutes > _LARGEST_OFFSET:
        raise CellError(*_NOT_AN_OFFSET)
    return (hours * 60 + minutes) * (-1 if match["sign"] == "-" else 1)
