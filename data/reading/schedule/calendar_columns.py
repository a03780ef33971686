"""The other ways in which a table says when a flight operates, turned into date, days and the effective dates."""

import re

import pandas as pd

from fleetplan.data.reading.cells.distinct import plain
from fleetplan.data.reading.files.spellings import simplified
from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.schedule.effective_dates import PERIOD
from fleetplan.data.reading.schemas import WEEKDAY_COLUMNS
from fleetplan.data.reading.table import Table

_DATE_PARTS = ("year", "month", "day_of_month")
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ]?[A-Za-z]{3,9}[- ]?(?:\d{4}|\d\d)"
_PERIOD = re.compile(rf"^({_DATE}) ?(?:[-\u2013/]|to|\.\.)? ?({_DATE})$")
_VAGUE_HEADERS = ("from", "to", "start", "end", "until", "effective", "eff", "disc")
_DAY_OFF = ("", "0", "0.0", "-", ".", "_", "n", "no", "false")
_DAY_ON = ("1", "1.0", "x", "y", "yes", "true", "\u2713", "\u2714")


def with_calendar_columns(table: Table) -> Table:
    if "day" in table and "date" not in table and table["day"].str.match(_DATE).all():
        table = table.renamed("day", "date")
    if simplified(table.headers.get("days", "")).startswith("freq") and table["days"].str.fullmatch("[1-7]").all():
        cause = f"{table.header('days')} is read as the day of the week, 1 being Monday, and not as a count of flights"
        table.findings.warn(table.file, cause, 'If it is a count, map it to "" in [columns.flights].')
    return _with_period(_with_days(_with_date(table)))


def _with_date(table: Table) -> Table:
    if "day_of_month" in table and _is_weekday_after_all(table):
        table = table.renamed("day_of_month", "day")
    if "date" in table:
        return table.without(*_DATE_PARTS)
    if "day_of_month" not in table:
        may_matter = "day" in table or any(table[part].nunique() > 1 for part in _DATE_PARTS)
        return table.without(*_DATE_PARTS, because="no column is read as the day of the month" if may_matter else "")
    given, chosen = [part for part in _DATE_PARTS if part in table], table.settings.date
    parts = {part: table[part].str.replace(r"\.0+$", "", regex=True) for part in given}
    for part in ("year", "month"):
        if part not in parts and chosen is None:
            cause = f"{table.header('day_of_month')} is a day of the month, and there is no {part}"
            raise refusal(table.file, cause, "Set date to the day to plan, or add the column.", column=part)
        if part not in parts:
            parts[part] = pd.Series(str(getattr(chosen, part)), index=table.cells.index, dtype="str")
            table.note(f"The {part} is that of the date setting.")
    table.note(f"The date is made from {', '.join(map(table.header, given))}.")
    year = parts["year"].mask(parts["year"].str.len() == 2, "20" + parts["year"])
    return table.having(date=year + "-" + parts["month"] + "-" + parts["day_of_month"])


def _is_weekday_after_all(table: Table) -> bool:
    """Beside a month, a column named day is the day of the month, unless nothing else bears that out."""
    if plain(table.headers["day_of_month"]) != "day" or "day" in table:
        return False
    if not table["day_of_month"].str.fullmatch(r"(?:\d\d?(?:\.0+)?)?").all():
        return True
    if "year" in table or "date" in table or not table["day_of_month"].str.fullmatch("[1-7]").all():
        return False
    is_weekday = table.settings.date is None
    cycle = "week" if is_weekday else "month"
    cause = f"there is no year, and {table.header('day_of_month')} is read as the day of the {cycle}"
    table.findings.warn(table.file, cause, "If that is wrong, name it weekday or day_of_month.")
    return is_weekday


def _with_days(table: Table) -> Table:
    """From a column for each day of the week."""
    if not any(day in table for day in WEEKDAY_COLUMNS) or any(name in table for name in ("day", "days")):
        return table.without(*WEEKDAY_COLUMNS)
    days = pd.Series("", index=table.cells.index, dtype="str")
    for number, day in enumerate(WEEKDAY_COLUMNS, start=1):
        marks = table[day].str.casefold()
        flies = marks.isin([*_DAY_ON, str(number), f"{number}.0", day[0], day[:2], day[:3]])
        if not (flies | marks.isin(_DAY_OFF)).all():
            return table.without(*WEEKDAY_COLUMNS, because="the columns for the days hold more than yes and no")
        days += flies.map({True: str(number), False: "."})
    table.note("The days of operation are made from the columns for the days of the week.")
    never = days == "." * 7
    table.warn("days", never, "no day of the week is marked, so the row is left out", "")
    return table.having(days=days).only(~never)


def _with_period(table: Table) -> Table:
    for column in PERIOD:
        is_vague = simplified(table.headers.get(column, "")) in _VAGUE_HEADERS
        if is_vague and not table[column].str.match(rf"(?:{_DATE})|\d{{5}}$|\d{{8}}$").any():
            table = table.without(column, because="it holds no dates")
    if "period" not in table or "effective_date" in table or "discontinue_date" in table:
        return table.without("period")
    ends = table["period"].str.extract(_PERIOD).fillna("")
    unread = (ends[0] == "") & (table["period"] != "")
    if (ends[0] == "").all():
        return table.without("period", because="it does not hold a first and a last date")
    table.reject("period", unread, "{} is not a first and a last date", "Write it as 2026-05-01 to 2026-05-15.")
    table.note(f"The effective and discontinue dates are those in {table.header('period')}.")
    return table.having(effective_date=ends[0], discontinue_date=ends[1])
