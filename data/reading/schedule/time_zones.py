"""Where the time zones of a flights table come from."""

import pandas as pd

from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.schedule.airports import fixed_zone, real_airports, with_implied_zones
from fleetplan.data.reading.schedule.bts import US_AND_TERRITORIES, is_bts
from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.data.reading.schedule.offsets import ENDS, Zones, stations_of
from fleetplan.data.reading.schedule.zone_evidence import Evidence, distance_unit, gather_evidence
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import listed
from fleetplan.models.settings import MINUTES_PER_DAY

_ONE_CLOCK = "All times are on one clock, since no UTC offset or time zone is given."
_SAY_WHICH = "Set time_mode = local to take the zones from the airport codes, or time_mode = utc to keep one clock."
_CLEARLY = 1.5


def is_in_utc(table: Table) -> bool:
    return "in_utc" in table.cells or (table.settings.time_mode or table.schema.time_mode) == "utc"


def station_zones(table: Table, operations: pd.DataFrame, horizon: Horizon, given: Zones) -> Zones:
    """The zones of the stations table, and those of the airport codes where something bears them out."""
    if is_in_utc(table):
        table.note("All times are in UTC, or on one clock, and so are the dates.")
        return {}
    stations = stations_of(operations)
    given = {station: zone for station, zone in given.items() if station in stations}
    has_offsets = any(f"{end}_utc_offset" in table for end in ENDS)
    if given:
        table.note("Time zones come from the stations table.")
    if is_bts(table) or table.settings.time_mode == "local":
        return _local_zones(table, operations, horizon, given)
    if given or has_offsets or operations.empty:
        return given
    zones = _zones_borne_out(table, operations, horizon)
    if not zones:
        table.note(_ONE_CLOCK)
    return zones


def _local_zones(table: Table, operations: pd.DataFrame, horizon: Horizon, given: Zones) -> Zones:
    needed = {
        station
        for end, column in ENDS.items()
        for station in operations[column][operations[f"{end}_offset"].isna()].unique()
    } - {"", *given}
    airports = real_airports(needed)
    if is_bts(table):
        airports = airports[airports["country"].isin(US_AND_TERRITORIES)]
    if len(airports):
        why = "BTS times are local" if is_bts(table) else "time_mode is local"
        table.note(f"Time zones come from the airport codes, since {why}.")
    zones = _completed(table, operations, horizon, {**_zones_of(airports), **given})
    if lacking := needed - zones.keys():
        cause = f"the times are local, and the time zone of {listed(sorted(lacking))} is not known"
        column = "CRS_ELAPSED_TIME" if is_bts(table) else "block_minutes"
        raise refusal(table.file, cause, f"Give it a timezone in the stations table, or add the column {column}.")
    return zones


def _zones_of(airports: pd.DataFrame) -> Zones:
    return dict(zip(airports.index, airports["zone"], strict=True))


def _completed(table: Table, operations: pd.DataFrame, horizon: Horizon, zones: Zones) -> Zones:
    if stations_of(operations) <= zones.keys():
        return zones
    completed = with_implied_zones(operations, horizon, zones)
    if implied := completed.keys() - zones.keys():
        table.note(f"The UTC offset of {listed(sorted(implied))} is worked out from the stated block times.")
    return completed


def _zones_borne_out(table: Table, operations: pd.DataFrame, horizon: Horizon) -> Zones:
    stations = stations_of(operations)
    airports = real_airports(stations)
    evidence = gather_evidence(operations, airports, horizon)
    is_local = table.schema.time_mode == "local"
    if evidence.crossing.empty:
        apart = (operations["arrival"] - operations["departure"] - operations["stated_block"]) % MINUTES_PER_DAY
        # Some exports number their airports, and then only the durations tell the zones.
        implied = (
            _completed(table, operations, horizon, {}) if is_local and (apart > 0).any() and airports.empty else {}
        )
        return implied if stations <= implied.keys() else {}
    why = _proof(table, operations, airports, evidence)
    if not why:
        are_real = len(airports) > len(stations) / 2 and operations["distance_km"].isna().all()
        is_unchecked = is_local and operations["stated_block"].isna().all()
        if is_unchecked or (are_real and evidence.can_be_flown and evidence.fits_local_better(_CLEARLY)):
            cause = "the times are read on one clock, but look like local times at airports in different time zones"
            table.findings.warn(table.file, cause, _SAY_WHICH)
        return {}
    fixed = {station: fixed_zone(minutes) for station, minutes in evidence.offsets.items()}
    zones = _completed(table, operations, horizon, fixed if horizon.first is None else _zones_of(airports))
    if lacking := stations - zones.keys():
        cause = f"the times look local, but are read on one clock, since {listed(sorted(lacking))} has no known zone"
        table.findings.warn(table.file, cause, "Give it a timezone in the stations table, and set time_mode = local.")
        return {}
    table.note(f"Time zones come from the airport codes, since {why}. Set time_mode = utc for one clock.")
    if evidence.depends_on_season and not evidence.durations_agree:
        cause = "no date is set, so daylight saving is taken from the season that fits the times best"
        table.findings.warn(table.file, cause, "Set date to the day to plan.")
    return zones


def _proof(table: Table, operations: pd.DataFrame, airports: pd.DataFrame, evidence: Evidence) -> str:
    """Why the codes are taken for real airports and the times for local, or "" if nothing shows that."""
    duration = table.header("block_minutes" if "block_minutes" in table else "block_hours")
    if evidence.durations_agree:
        return f"the block times in {duration} bear them out"
    has_arrivals = evidence.flights["local"].notna().any()
    if not evidence.can_be_flown or (has_arrivals and evidence.crossing["stated"].notna().any()):
        return ""
    if not has_arrivals:
        return f"the block times in {duration} fit the distances between those airports"
    if table.schema.time_mode == "local":
        return f"the times of {table.schema.export} are local"
    if distance_unit(operations, airports) and evidence.fits_local_better():
        return "the distances are those between the airports, and fit the times as local ones"
    return ""
