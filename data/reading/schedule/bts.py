"""What is particular to the on-time extracts of the US Bureau of Transportation Statistics."""

import datetime
from dataclasses import replace
from zoneinfo import ZoneInfo

import pandas as pd

from fleetplan.data.reading.cells.numbers import numbers
from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.data.reading.schedule.offsets import Zones
from fleetplan.data.reading.schedule.operations import chosen_carriers
from fleetplan.data.reading.table import Table
from fleetplan.models.phrases import listed
from fleetplan.models.settings import MINUTES_PER_DAY

_US_AND_TERRITORIES = {"US", "PR", "VI", "GU", "AS", "MP"}


def as_flights_table(table: Table) -> Table:
    """With a date, and a flight_number and a flight_id that begin with the carrier."""
    table.require("flight_number")
    number = table["carrier"].str.upper() + table["flight_number"].str.replace(r"\.0+$", "", regex=True)
    cells = table.cells.assign(
        flight_number=number, flight_id=number + "-" + table["origin"] + "-" + table["destination"]
    )
    if "date" not in table and "day_of_month" in table:
        cells["date"] = table["year"] + "-" + table["month"] + "-" + table["day_of_month"]
    return replace(table, cells=cells)


def of_chosen_carriers(table: Table) -> Table:
    carriers = table["carrier"].str.upper()
    return table.only(
        carriers.isin(chosen_carriers(table.file, set(carriers.unique()), table.settings, table.findings))
    )


def airport_zones(table: Table, operations: pd.DataFrame, horizon: Horizon, given: Zones) -> Zones:
    """BTS times are local, with no offsets. Airports that the stations table leaves out take their published zone."""
    import airportsdata

    stations = (set(operations["origin"].tolist()) | set(operations["destination"].tolist())) - {""}
    airports = airportsdata.load("IATA")
    published = {
        station: ZoneInfo(airports[station]["tz"])
        for station in stations
        if station in airports and airports[station]["country"] in _US_AND_TERRITORIES
    }
    zones = {**published, **given}
    return (
        zones if stations <= zones.keys() else {**_implied_zones(table, operations, horizon, stations, zones), **zones}
    )


def _implied_zones(table: Table, operations: pd.DataFrame, horizon: Horizon, stations: set[str], zones: Zones) -> Zones:
    """Fixed offsets for other airports, from the scheduled elapsed times of the flights that join them."""
    elapsed = numbers(table, "elapsed_minutes").loc[operations.index].to_numpy()
    half_day = MINUTES_PER_DAY // 2
    ahead = (operations["arrival"] - operations["departure"] - elapsed + half_day) % MINUTES_PER_DAY - half_day
    routes = operations.assign(ahead=ahead).dropna(subset="ahead").groupby(["origin", "destination"])["ahead"]
    links = routes.quantile(0.5, interpolation="lower").reset_index().to_numpy().tolist()
    links += [[to, start, -minutes] for start, to, minutes in links]
    known = {station: zone for station, zone in zones.items() if zone and station in stations}
    if not known and links:
        known[links[0][0]] = datetime.UTC
    noon = datetime.datetime.fromordinal(horizon.first or datetime.date.today().toordinal()).replace(hour=12)
    while new := {to: (start, minutes) for start, to, minutes in links if start in known and to not in known}:
        for to, (start, minutes) in new.items():
            offset = (known[start].utcoffset(noon) or datetime.timedelta()) / datetime.timedelta(minutes=1) + minutes
            known[to] = datetime.timezone(datetime.timedelta(minutes=(offset + half_day) % MINUTES_PER_DAY - half_day))
    if lacking := stations - known.keys() - zones.keys():
        cause = f"BTS times are local, and the time zone of {listed(sorted(lacking))} is not known"
        raise refusal(
            table.file, cause, "Give it a timezone in the stations table, or add the column CRS_ELAPSED_TIME."
        )
    return known


def compare_elapsed_times(table: Table, operations: pd.DataFrame) -> None:
    elapsed = pd.to_numeric(table["elapsed_minutes"], errors="coerce").loc[operations.index]
    differs = (elapsed - operations["block_minutes"].to_numpy()).abs() > 0
    cause = "{} minutes disagrees with the scheduled times in the airports' time zones, which are used"
    table.warn("elapsed_minutes", differs, cause, "Check the times, or give the zones in the stations table.")
