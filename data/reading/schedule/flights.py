"""A flights table, in the project's own columns or those of an export."""

import pandas as pd

from fleetplan.data.reading.cells.clock import offsets, times
from fleetplan.data.reading.cells.distinct import plain
from fleetplan.data.reading.cells.names import as_known, reject_unknown, truths
from fleetplan.data.reading.cells.numbers import MINUTES, whole_numbers
from fleetplan.data.reading.cells.routes import route_stations
from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.limits import MOST_FLIGHTS, check_size
from fleetplan.data.reading.schedule import bts
from fleetplan.data.reading.schedule.block_times import arrivals_and_durations, with_block_times
from fleetplan.data.reading.schedule.calendar_columns import with_calendar_columns
from fleetplan.data.reading.schedule.distances import distances, in_unit_shown
from fleetplan.data.reading.schedule.effective_dates import PERIOD
from fleetplan.data.reading.schedule.flight_ids import listed_names, named, with_numbers
from fleetplan.data.reading.schedule.horizon import Horizon, chosen_horizon
from fleetplan.data.reading.schedule.offsets import ENDS, Zones, with_offsets
from fleetplan.data.reading.schedule.operating_days import operating_days, with_one_calendar
from fleetplan.data.reading.schedule.operations import Timetable, build_timetable
from fleetplan.data.reading.schedule.services import of_chosen_carriers, passenger_flights, with_plain_carriers
from fleetplan.data.reading.schedule.time_zones import is_in_utc, station_zones
from fleetplan.data.reading.schedule.timestamps import with_dates_apart, with_utc_times
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import LONGEST_MOVE


def read_flights(table: Table, fleets: list[str] | None, zones: Zones) -> Timetable | None:
    """`fleets` is None where the fleets table could not be read. Faulty rows are reported and left out."""
    if table.cells.empty:
        raise refusal(table.file, "there are no flights", "Add a row for each flight.")
    table = _in_own_columns(table)
    if not table.is_complete:
        _rows(table, fleets)
        return None
    names = listed_names(table)
    carriers = ("marketing_carrier", "carrier") if bts.is_bts(table) else ("carrier", "operating_carrier")
    table = of_chosen_carriers(table, *(table[column] for column in carriers))
    horizon, day_index = _days_or_none(table)
    if len(day_index) and any(column in table for column in ("date", *PERIOD)):
        table = table.only(table.cells.index.to_series().isin(day_index.index))
    table = passenger_flights(table, day_index, horizon)
    day_index = day_index[day_index.index.isin(table.cells.index)]
    check_size(table.file, len(day_index), MOST_FLIGHTS, "flights")
    operations = _rows(table, fleets).loc[day_index.index].assign(day_index=day_index.to_numpy())
    operations, by_route = named(table, operations)
    by_duration = (table["arrival"] == "").loc[operations.index] & operations["stated_block"].notna()
    operations = operations[operations["departure"].notna() & (operations["arrival"].notna() | by_duration)]
    zones = station_zones(table, operations, horizon, zones)
    operations = with_block_times(table, with_offsets(table, in_unit_shown(table, operations), horizon, zones))
    operations = operations[operations["name"] != ""].drop_duplicates(["name", "day_index"])
    return build_timetable(table.file, operations, names, horizon, table.settings, by_route=by_route)


def _in_own_columns(table: Table) -> Table:
    table = with_plain_carriers(table)
    table = bts.as_scheduled(table) if bts.is_bts(table) else table
    table = with_utc_times(_with_stations(table))
    if is_in_utc(table):
        table = table.without(*(f"{end}_utc_offset" for end in ENDS), because="the times are in UTC")
    table = with_one_calendar(with_calendar_columns(with_dates_apart(table)))
    for column in ("current_fleet", "locked_fleet"):
        table = as_known(table, column, list(table.schema.fleets))
    return with_numbers(table)


def _with_stations(table: Table) -> Table:
    if "route" not in table.cells or all(column in table.cells for column in ENDS.values()):
        return table.without("route")
    stations = route_stations(table)
    table.require("route")
    is_pair = stations.map(len) == 2
    fix = "Write it as AAA-BBB, with a row for each leg."
    table.reject("route", ~is_pair & (table["route"] != ""), "{} is not an origin and a destination", fix)
    table.note(f"The origin and destination are those in {table.header('route')}.")
    table = table.without(*ENDS.values()).only(is_pair)
    return table.having(**{column: stations[is_pair].str[at].astype("str") for at, column in enumerate(ENDS.values())})


def _days_or_none(table: Table) -> tuple[Horizon, "pd.Series[int]"]:
    """Where the days cannot be told no row operates, but the other columns are still checked."""
    with table.findings.collecting():
        return operating_days(table)
    return chosen_horizon(table.settings), pd.Series([], dtype=int)


def _rows(table: Table, fleets: list[str] | None) -> pd.DataFrame:
    _check_stations(table)
    current = table["current_fleet"]
    if fleets is not None:
        reject_unknown(table, "locked_fleet", table["locked_fleet"], fleets, "fleets")
        unknown = (current != "") & ~current.isin(fleets)
        table.warn("current_fleet", unknown, "{} is not in the fleets table, and is ignored", "Add it there to use it.")
        current = current.mask(unknown, "")
    return pd.DataFrame(
        {
            "row": table.cells.index,
            **{column: table[column] for column in ("flight_number", "origin", "destination", "locked_fleet")},
            "departure": times(table, "departure"),
            **arrivals_and_durations(table),
            **{f"{end}_offset": offsets(table, f"{end}_utc_offset") for end in ENDS},
            "current_fleet": current,
            "distance_km": distances(table),
            "optional": truths(table, "optional").fillna(False),
            "retime_minutes": _retime_windows(table),
        }
    )


def _retime_windows(table: Table) -> "pd.Series[float]":
    window = whole_numbers(table, "retime_minutes", unit=MINUTES)
    table.reject("retime_minutes", window > LONGEST_MOVE, "{} is too far", f"Give up to {LONGEST_MOVE} minutes.")
    return window


def _check_stations(table: Table) -> None:
    stations = pd.concat([table["origin"], table["destination"]]).value_counts().index.tolist()
    usual = {plain(station).rstrip("."): station for station in reversed(stations)}
    for column in ENDS.values():
        table.require(column)
        is_odd = ~table[column].isin(usual.values())
        table.reject(
            column, is_odd, "{} is written in another letter case or form elsewhere", "Spell each station one way."
        )
    circular = (table["origin"] == table["destination"]) & (table["origin"] != "")
    table.warn("destination", circular, "{} is also the origin", "Correct it, unless the flight is a circuit.")
