"""On which days of the horizon each row of a flights table operates."""

import numpy as np
import pandas as pd

from fleetplan.data.reading.cells.dates import dates
from fleetplan.data.reading.cells.weekdays import weekdays
from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.schedule.effective_dates import PERIOD, horizon_within, periods, span_of
from fleetplan.data.reading.schedule.horizon import Horizon, chosen_horizon, describe_span, first_day
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import counted

_EVERY_DAY = 0b1111111


def with_one_calendar(table: Table) -> Table:
    """With only the one of date, day and days that says when the flights operate."""
    if "day" in table and "days" in table:
        table = table.without("days", because="there is a day column")
    column = next((name for name in ("day", "days") if name in table), None)
    if column is None or "date" not in table:
        return table
    of_dates, of_days = table.on_trial(), table.on_trial()
    day, flown = dates(of_dates, "date", beside=PERIOD), weekdays(of_days, column)
    are_read = not of_dates.findings.faults and not of_days.findings.faults
    agree = are_read and bool((flown.astype(int) & 2 ** ((day.astype(int) - 1) % 7) > 0).all())
    is_one_day = table["date"].nunique() == 1
    if column == "day" and (not is_one_day or (table["day"].nunique() == 1 and not of_dates.findings.faults)):
        return table.without("day", because="it disagrees with the dates" if are_read and not agree else "")
    # A date beside days of operation may be the day of the row's one flight, or only the first of them, or a report's.
    flights = table.cells.filter(["flight_id", "flight_number", "origin", "destination", "departure"])
    is_dated = (not is_one_day and flights.duplicated().any()) or flown.isin([1 << bit for bit in range(7)]).all()
    is_that_day = is_one_day and table.settings.horizon == "daily" and table.settings.date is None
    if agree and (is_dated or is_that_day):
        return table.without(column)
    return table.without("date", because=f"{table.header(column)} gives the days")


def operating_days(table: Table) -> tuple[Horizon, "pd.Series[int]"]:
    """Days from the horizon's first, indexed by row number: a row appears once for each day that it flies."""
    column = next((name for name in ("day", "days") if name in table), None)
    period = periods(table) if any(name in table for name in PERIOD) else None
    if "date" in table:
        horizon, day_index = _by_date(table)
    else:
        horizon = chosen_horizon(table.settings) if period is None else horizon_within(table, period)
        if column is None and period is None and horizon.days > 1:
            fix = "Add day (1 is Monday), days (such as 1.3.5..) or date, or set horizon = daily."
            raise refusal(table.file, "a weekly schedule needs the day of each flight", fix, column="day")
        day_index = _by_weekday(table, column, horizon, is_dated=period is not None)
    if period is not None and horizon.first is not None and len(day_index):
        own, day = period.loc[day_index.index], day_index + horizon.first
        day_index = day_index[(own["first"] <= day) & (day <= own["last"])]
        if day_index.empty:
            cause = f"no flight is in effect {horizon}: {describe_span(span_of(period))}"
            raise refusal(table.file, cause, "Set date to another day.")
    if idle := len(table.cells) - day_index.index.nunique():
        table.note(f"Left out {counted(idle, 'row')} with no flight {horizon}.")
    return horizon, day_index


def _by_date(table: Table) -> tuple[Horizon, "pd.Series[int]"]:
    day = dates(table, "date", beside=PERIOD).dropna().astype(int)
    if day.empty:
        return chosen_horizon(table.settings), day
    span = int(day.min()), int(day.max())
    first = first_day(table.file, table.settings, span)
    horizon = Horizon(first, chosen_horizon(table.settings).days)
    day_index = (day - first)[day.between(first, first + horizon.days - 1)]
    if day_index.empty:
        raise refusal(table.file, f"no flight operates {horizon}: {describe_span(span)}", "Set date within that.")
    if day_index.nunique() < horizon.days:
        table.findings.warn(table.file, f"there are flights on only {counted(day_index.nunique(), 'day')} {horizon}")
    return horizon, day_index


def _by_weekday(table: Table, column: str | None, horizon: Horizon, *, is_dated: bool) -> "pd.Series[int]":
    days = weekdays(table, column).dropna().astype(int) if column else pd.Series(_EVERY_DAY, index=table.cells.index)
    if horizon.days == 1 and days.nunique() <= 1 and (horizon.first is None or (column == "day" and not is_dated)):
        return days * 0
    if horizon.days == 1 and horizon.first is None:
        fix = "Set horizon = weekly, or set date to plan one of the days."
        raise refusal(table.file, "flights operate on different days, but the horizon is daily", fix, column=column)
    bit = (np.arange(horizon.days) + horizon.first_weekday - 1) % 7
    position, day_index = np.nonzero(days.to_numpy()[:, None] >> bit & 1)
    if len(days) and not len(position):
        raise refusal(table.file, f"no flight operates {horizon}", "Set date to another day.", column=column)
    return pd.Series(day_index, index=days.index[position])
