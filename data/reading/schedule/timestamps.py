"""Departures and arrivals that are written with their date, or in UTC."""

import datetime
import re

import pandas as pd

from fleetplan.data.reading.cells.clock import clock_text, times
from fleetplan.data.reading.cells.dates import dates, iso_date
from fleetplan.data.reading.schedule.offsets import ENDS
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import MINUTES_PER_DAY

_TIMESTAMP = re.compile(
    r"^(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{8}|\d\d?[-./ ]*[a-z]{3,9}[-.,/ ]*\d{2,4}|[a-z]{3,9}\.? \d\d?,? \d{4})"
    r"[ t,]+(?P<clock>\d\d?[:.h]\d\d|\d{4})(?::?(?P<second>\d\d)(?:[.,]\d+)?)? ?(?P<half>[ap]m)?"
    r" ?(?P<offset>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_SPREADSHEET_NUMBER = r"[2-7]\d{4}(?:[.,]\d+)?"
# Programs put a time of day on their own first date, which is long before any schedule.
_LAST_PLACEHOLDER_DATE = datetime.date(1970, 1, 2).toordinal()
_FURTHEST_WEST = 11 * 60


def with_utc_times(table: Table) -> Table:
    """UTC columns serve as the times where there are no local ones, and else give the offsets."""
    utc = [f"{end}_utc" for end in ENDS]
    if "departure_utc" not in table.cells:
        return table.without(*utc)
    if "departure" not in table.cells:
        table = table.without("arrival", because="the departure is in UTC" if "arrival_utc" not in table else "")
        for end in ENDS:
            table = table.renamed(f"{end}_utc", end) if f"{end}_utc" in table.cells else table
        return table.having(in_utc=table["departure"])
    if "arrival_utc" not in table or "arrival" not in table or any(f"{end}_utc_offset" in table for end in ENDS):
        return table.without(*utc)
    trial = table.on_trial()
    local, universal = (
        trial.having(**{end: _parts(table[end + suffix])["time"] for end in ENDS}) for suffix in ("", "_utc")
    )
    ahead = {end: (times(local, end) - times(universal, end) + _FURTHEST_WEST) % MINUTES_PER_DAY for end in ENDS}
    if trial.findings.faults:
        return table.without(*utc, because="not every local and UTC time can be read")
    table.note("The UTC offsets are the differences between the local and the UTC times.")
    return table.having(**{f"{end}_utc_offset": _offset_text(ahead[end] - _FURTHEST_WEST) for end in ENDS})


def _offset_text(minutes: "pd.Series[float]") -> "pd.Series[str]":
    return minutes.lt(0).map({True: "-", False: "+"}) + clock_text(minutes.abs().astype(int))


def with_dates_apart(table: Table) -> Table:
    """With plain times, and the date, days_to_arrival and UTC offsets that their cells held."""
    ends = [end for end in ENDS if table[end].str.contains(rf"\d.{{5,}}[ Tt]\d|^{_SPREADSHEET_NUMBER}$").any()]
    if not ends:
        return table
    parts = {end: _parts(table[end]) for end in ends}
    dated = table.having(**{end: parts[end]["date"] for end in ends})
    day = {}
    for end in ends:
        faults_before = len(table.findings.faults)
        day[end] = dates(dated.only(dated[end] != ""), end, beside=ends).reindex(table.cells.index)
        table.findings.stop(faults_before)
        table = table.having(**{end: parts[end]["time"]})
        if (stated := parts[end]["offset"] != "").any():
            table = table.having(**{f"{end}_utc_offset": table[f"{end}_utc_offset"].mask(stated, parts[end]["offset"])})
            table.note("The UTC offsets are those written with the times.")
        if parts[end]["second"].str.strip("0").ne("").any():
            table.note("The seconds of the times are dropped.")
    if "departure" not in day or not (day["departure"] > _LAST_PLACEHOLDER_DATE).any():
        return table
    table.reject(
        "departure",
        day["departure"].isna() & (table["departure"] != ""),
        "{} has no date, though other rows have",
        "Add its date.",
    )
    if "arrival" in day:
        later = day["arrival"] - day["departure"]
        table = table.having(days_to_arrival=later.astype("Int64").astype("str").fillna(""))
    table.note(f"The date of each flight is that in {table.header('departure')}.")
    table = table.without("date", "year", "month", "day_of_month", "arrival_day").only(day["departure"].notna())
    leaves = day["departure"].dropna()
    return table.having(date=leaves.map({number: iso_date(number) for number in leaves.unique()}).astype("str"))


def _parts(cells: "pd.Series[str]") -> pd.DataFrame:
    """date, time, second and offset. A cell that is no timestamp is all time."""
    codes, distinct = pd.factorize(cells)
    texts = pd.Series(distinct, dtype="str")
    parts = texts.str.extract(_TIMESTAMP).fillna("")
    parts["time"] = (parts["clock"] + parts["half"]).mask(parts["date"] == "", texts)
    if (is_number := texts.str.fullmatch(_SPREADSHEET_NUMBER)).any():
        minutes = (texts[is_number].str.replace(",", ".").astype(float) * MINUTES_PER_DAY).round().astype(int)
        parts.loc[is_number, "date"] = (minutes // MINUTES_PER_DAY).astype("str")
        parts.loc[is_number, "time"] = clock_text(minutes)
    return parts.iloc[codes].set_axis(cells.index)
