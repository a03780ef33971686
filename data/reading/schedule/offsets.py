"""The UTC offset at each end of each operation: the row's own, or else that of the station's time zone on the day."""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import listed
from fleetplan.models.settings import MINUTES_PER_DAY

Zones = Mapping[str, datetime.tzinfo | None]  # None: the stations table names a zone that does not exist
ENDS = {"departure": "origin", "arrival": "destination"}
_MINUTE = datetime.timedelta(minutes=1)


def stations_of(operations: pd.DataFrame) -> set[str]:
    return {station for column in ENDS.values() for station in operations[column].unique().tolist()} - {""}


def offset_at(zone: datetime.tzinfo, day: int) -> float:
    """Minutes ahead of UTC at noon on a day number."""
    return _offset(datetime.datetime.fromordinal(day).replace(hour=12, tzinfo=zone))


def with_offsets(table: Table, operations: pd.DataFrame, horizon: Horizon, zones: Zones) -> pd.DataFrame:
    """Fills the blanks of departure_offset and arrival_offset. What stays NaN has been reported."""
    if not zones and not any(f"{end}_utc_offset" in table for end in ENDS):
        return operations.assign(departure_offset=0.0, arrival_offset=0.0)
    operations, usable = operations.copy(), {station: zone for station, zone in zones.items() if zone}
    reported: set[str] = set()
    for end, station_column in ENDS.items():
        column, station = f"{end}_utc_offset", operations[station_column]
        is_blank = (table[column] == "").loc[operations.index].to_numpy()
        fix = f"Give it a timezone in the stations table, or the flight a {column}, or set time_mode = local."
        no_zone = ~station.isin(zones) & is_blank & (station != "")
        for lacking in station[no_zone].unique():
            if lacking not in reported:
                cause = "{} has no UTC offset or time zone, though other stations do"
                table.reject_once(station_column, no_zone & (station == lacking), cause, fix)
                reported.add(lacking)
        wanted = is_blank & station.isin(usable).to_numpy()
        if wanted.any():
            by_zone = _undated if horizon.first is None else _dated
            operations.loc[wanted, f"{end}_offset"] = by_zone(table, operations[wanted], end, horizon, usable)
    return operations


def _undated(
    table: Table, operations: pd.DataFrame, end: str, _: Horizon, zones: Mapping[str, datetime.tzinfo]
) -> list[float]:
    """Without a date, zones will do only if their clocks keep the same distance apart all year."""
    new_year = datetime.datetime(datetime.date.today().year, 1, 1, 18, tzinfo=datetime.UTC)
    year = {
        zone: np.array([_offset((new_year + datetime.timedelta(days=day)).astimezone(zone)) for day in range(365)])
        for zone in set(zones.values())
    }
    changes = {tuple(offsets - offsets[0]) for offsets in year.values()}
    if any(f"{name}_utc_offset" in table for name in ENDS):
        changes.add((0,) * 365)
    if len(changes) > 1:
        changing = sorted(str(zone) for zone, offsets in year.items() if np.ptp(offsets))
        cause = f"no date is set, and the times depend on daylight saving in {listed(changing)}"
        raise refusal(table.file, cause, "Set date to the day to plan, or to the first day of the week.")
    return [float(year[zones[station]].min()) for station in operations[ENDS[end]]]


def _dated(
    table: Table, operations: pd.DataFrame, end: str, horizon: Horizon, zones: Mapping[str, datetime.tzinfo]
) -> list[float]:
    start = datetime.datetime.fromordinal(horizon.first or 1)
    leaves = operations["day_index"] * MINUTES_PER_DAY + operations["departure"]
    leaves_utc = leaves - operations["departure_offset"].fillna(0)
    readings = []
    for station, local, utc, arrival, block in zip(
        operations[ENDS[end]], leaves, leaves_utc, operations["arrival"], operations["stated_block"], strict=True
    ):
        zone = zones[station]
        if end == "arrival" and np.isnan(arrival):
            lands = (start + (utc + block) * _MINUTE).replace(tzinfo=datetime.UTC).astimezone(zone)
            readings.append((_offset(lands), _offset(lands)))
            continue
        if end == "arrival":
            local = _landing(start, zone, utc, arrival)
        moment = (start + local * _MINUTE).replace(tzinfo=zone)
        readings.append((_offset(moment), _offset(moment.replace(fold=1))))
    earlier, later = (pd.Series(values, index=operations.index) for values in zip(*readings, strict=True))
    fix = f"Give the flight a {end}_utc_offset, or correct the time."
    table.reject(end, earlier > later, "{} is ambiguous: it comes twice as daylight saving ends that day", fix)
    table.reject(end, earlier < later, "{} does not exist: it is skipped as daylight saving begins that day", fix)
    return earlier.tolist()


def _landing(start: datetime.datetime, zone: datetime.tzinfo, leaves_utc: float, arrival: float) -> float:
    """Local minutes from `start` to the first time after departure at which the destination's clock shows `arrival`."""
    local = (leaves_utc // MINUTES_PER_DAY - 1) * MINUTES_PER_DAY + arrival % MINUTES_PER_DAY
    while local - _offset((start + local * _MINUTE).replace(tzinfo=zone, fold=1)) < leaves_utc:
        local += MINUTES_PER_DAY
    return local


def _offset(moment: datetime.datetime) -> float:
    return float((moment.utcoffset() or datetime.timedelta()) // _MINUTE)
