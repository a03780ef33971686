"""On which days of the horizon each row of a flights table operates."""

import numpy as np
import pandas as pd

from fleetplan.data.reading.cells.dates import dates
from fleetplan.data.reading.cells.weekdays import weekdays
from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.schedule.horizon import Horizon, chosen_horizon, describe_span, first_day
from fleetplan.data.reading.schemas import BTS
from fleetplan.data.reading.table import Table


def operating_days(table: Table) -> tuple[Horizon, "pd.Series[int]"]:
    """Days from the horizon's first, indexed by row number: a row appears once for each day that it flies."""
    column = next((name for name in ("day", "days") if name in table), None)
    if "day" in table and "days" in table:
        table.findings.warn(table.file, "is ignored, since there is a day column", column="days")
    if "date" in table and (column is None or (column == "day" and table["date"].nunique() > 1)):
        return _by_date(table)
    horizon = chosen_horizon(table.settings)
    if column is not None:
        return horizon, _by_weekday(table, column, horizon)
    if horizon.days > 1:
        fix = "Add day (1 is Monday), days (such as 1.3.5..) or date, or set horizon = daily."
        raise refusal(table.file, "a weekly schedule needs the day of each flight", fix, column="day")
    return horizon, pd.Series(0, index=table.cells.index)


def _by_date(table: Table) -> tuple[Horizon, "pd.Series[int]"]:
    day = dates(table, "date", "month-first" if table.schema is BTS else None).dropna().astype(int)
    if day.empty:
        return chosen_horizon(table.settings), day
    span = int(day.min()), int(day.max())
    first = first_day(table.file, table.settings, span)
    horizon = Horizon(first, chosen_horizon(table.settings).days)
    day_index = (day - first)[day.between(first, first + horizon.days - 1)]
    if day_index.empty:
        raise refusal(table.file, f"no flight operates {horizon}: {describe_span(span)}", "Set date within that.")
    if day_index.nunique() < horizon.days:
        table.findings.warn(table.file, f"only {day_index.nunique()} of the days {horizon} have flights")
    return horizon, day_index


def _by_weekday(table: Table, column: str, horizon: Horizon) -> "pd.Series[int]":
    days = weekdays(table, column).dropna().astype(int)
    if horizon.days == 1 and days.nunique() <= 1 and (column == "day" or horizon.first is None):
        return days * 0
    if horizon.days == 1 and horizon.first is None:
        fix = "Set horizon = weekly, or set date to plan one of the days."
        raise refusal(table.file, "flights operate on different days, but the horizon is daily", fix, column=column)
    bit = (np.arange(horizon.days) + horizon.first_weekday - 1) % 7
    position, day_index = np.nonzero(days.to_numpy()[:, None] >> bit & 1)
    if len(days) and not len(position):
        raise refusal(table.file, f"no flight operates {horizon}", "Set date to another day.", column=column)
    return pd.Series(day_index, index=days.index[position])
