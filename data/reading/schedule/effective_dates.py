"""The first and last date on which each row of a flights table is in effect."""

import numpy as np
import pandas as pd

from fleetplan.data.reading.cells.dates import dates, iso_date
from fleetplan.data.reading.schedule.horizon import Horizon, chosen_horizon, first_day
from fleetplan.data.reading.table import Table

PERIOD = ("effective_date", "discontinue_date")
_OPEN = ("", "00XXX00", "-", "OPEN", "UFN")
_LAST_REAL_DATE = pd.Timestamp("2099-01-01").toordinal()  # later ones stand for "until further notice"


def periods(table: Table) -> pd.DataFrame:
    """first and last, as day numbers, infinite where the period is open."""
    ends, faults_before = {}, len(table.findings.faults)
    for column, end, unlimited in zip(PERIOD, ("first", "last"), (-np.inf, np.inf), strict=True):
        stated = table.only(~table[column].str.upper().isin(_OPEN))
        day = dates(stated, column, beside=PERIOD).reindex(table.cells.index)
        ends[end] = day.where(day < _LAST_REAL_DATE, unlimited)
        table.findings.stop(faults_before)
    table.reject(PERIOD[1], ends["last"] < ends["first"], "{} is before the effective date", "Correct the dates.")
    table.findings.stop(faults_before)
    return pd.DataFrame(ends)


def span_of(period: pd.DataFrame) -> tuple[int, int] | None:
    first, last = period["first"].min(), period["last"].max()
    return (int(first), int(last)) if np.isfinite([first, last]).all() else None


def horizon_within(table: Table, period: pd.DataFrame) -> Horizon:
    """No date is needed, and the horizon has none, where all rows are in effect together for a week or more."""
    horizon, span = chosen_horizon(table.settings), span_of(period)
    is_short = span is not None and span[1] - span[0] < horizon.days
    latest, earliest = period["first"].max(), period["last"].min()
    are_alike = len(period.drop_duplicates()) == 1
    if horizon.first is not None or is_short or not (are_alike or earliest - latest >= 6):
        return Horizon(first_day(table.file, table.settings, span), horizon.days)
    if not are_alike:
        ends = [f"{word} {iso_date(day)}" for word, day in (("from", latest), ("until", earliest)) if np.isfinite(day)]
        cause = f"no date is set, so the schedule is planned as it is {' '.join(ends)}, when every row is in effect"
        table.findings.warn(table.file, cause, "Set date to plan another time.")
    return horizon
