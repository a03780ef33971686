"""The distances of a flights table, in kilometres."""

import pandas as pd

from fleetplan.data.reading.cells.numbers import numbers
from fleetplan.data.reading.files.spellings import simplified
from fleetplan.data.reading.schedule.airports import real_airports
from fleetplan.data.reading.schedule.offsets import stations_of
from fleetplan.data.reading.schedule.zone_evidence import KM_PER_UNIT, distance_unit
from fleetplan.data.reading.table import Table

_UNITS = {
    "distance_km": ("km", "km"),
    "distance_miles": ("miles", "miles|mi"),
    "distance_nm": ("nautical miles", "nm|NM"),
}


def distances(table: Table) -> "pd.Series[float]":
    column = next((name for name in _UNITS if name in table), "distance_km")
    table = table.without(*(name for name in _UNITS if name != column))
    unit, written = _UNITS[column]
    # Flown distances are 0 for a flight that returned, and must not stop the schedule from being read.
    values = numbers(table.on_trial() if column == "distance_nm" else table, column, unit=written, positive=True)
    blank = values.isna() if column == "distance_nm" else table[column] == ""
    if column in table and blank.any():
        table.warn(column, blank, "the distance is blank, so block times stand in for all distances", "Fill it in.")
        return values * float("nan")
    return values * KM_PER_UNIT[unit]


def in_unit_shown(table: Table, operations: pd.DataFrame) -> pd.DataFrame:
    """A column that is named only distance is in kilometres, unless the airports are that many miles apart."""
    header = table.headers.get("distance_km", "")
    if simplified(header) != "distance" or operations["distance_km"].isna().all():
        return operations
    written_in_km = table["distance_km"].str.endswith("km").any()
    unit = (None if written_in_km else distance_unit(operations, real_airports(stations_of(operations)))) or "km"
    why = "" if unit == "km" else ", in which it matches the distances between the airports"
    table.note(f"{table.header('distance_km')} is read in {unit}{why}.")
    return operations.assign(distance_km=operations["distance_km"] * KM_PER_UNIT[unit])
