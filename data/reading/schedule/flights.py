"""A flights table, in the project's own columns or those of BTS."""

from dataclasses import replace

import pandas as pd

from fleetplan.data.reading.cells.clock import offsets, times
from fleetplan.data.reading.cells.distinct import plain
from fleetplan.data.reading.cells.names import reject_repeats, reject_unknown
from fleetplan.data.reading.cells.numbers import numbers
from fleetplan.data.reading.findings import refusal
from fleetplan.data.reading.limits import MOST_FLIGHTS, check_size
from fleetplan.data.reading.schedule import bts
from fleetplan.data.reading.schedule.horizon import Horizon, chosen_horizon
from fleetplan.data.reading.schedule.offsets import ENDS, Zones, with_offsets
from fleetplan.data.reading.schedule.operating_days import operating_days
from fleetplan.data.reading.schedule.operations import Timetable, build_timetable, name_by_route, without_repeats
from fleetplan.data.reading.schemas import BTS
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import MINUTES_PER_DAY

KM_PER_MILE = 1.609344
_LONGEST_LIKELY_BLOCK = 20 * 60


def read_flights(table: Table, fleets: list[str] | None, zones: Zones) -> Timetable:
    """`fleets` is None where the fleets table could not be read. Faulty rows are reported and left out."""
    if table.cells.empty:
        raise refusal(table.file, "there are no flights", "Add a row for each flight.")
    is_bts = table.schema is BTS
    table = bts.as_flights_table(table) if is_bts else _with_ids(table)
    listed_names = {
        name for column in ["flight_id", *["flight_number"] * is_bts] for name in table[column].unique().tolist()
    }
    table = bts.of_chosen_carriers(table) if is_bts else table
    horizon, day_index = _days_or_none(table)
    check_size(table.file, len(day_index), MOST_FLIGHTS, "flights")
    if len(day_index) and "date" in table:
        table = table.only(table.cells.index.to_series().isin(day_index.index))
    operations = _rows(table, fleets).loc[day_index.index].assign(day_index=day_index.to_numpy())
    if not is_bts:
        _check_ids(table, operations)
    operations = operations.dropna(subset=["departure", "arrival"])
    zones = bts.airport_zones(table, operations, horizon, zones) if is_bts else zones
    operations = _with_block(table, with_offsets(table, operations, horizon, zones))
    if is_bts:
        bts.compare_elapsed_times(table, operations)
        operations = operations.reset_index(drop=True)
        operations = without_repeats(table.file, operations.assign(name=name_by_route(operations)), table.findings)
    operations = operations[operations["name"] != ""].drop_duplicates(["name", "day_index"])
    return build_timetable(table.file, operations, listed_names, horizon, table.settings, by_route=is_bts)


def _days_or_none(table: Table) -> tuple[Horizon, "pd.Series[int]"]:
    """Where the days cannot be told no row operates, but the other columns are still checked."""
    with table.findings.collecting():
        return operating_days(table)
    return chosen_horizon(table.settings), pd.Series([], dtype=int)


def _with_ids(table: Table) -> Table:
    if "flight_id" in table.cells or "flight_number" not in table.cells:
        return table
    table.findings.warn(table.file, "there is no flight_id column, so the flight numbers serve as ids")
    return replace(table, cells=table.cells.assign(flight_id=table["flight_number"]))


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
            "name": table["flight_id"],
            **{column: table[column] for column in ("flight_number", "origin", "destination", "locked_fleet")},
            **{end: times(table, end) for end in ENDS},
            **{f"{end}_offset": offsets(table, f"{end}_utc_offset") for end in ENDS},
            "current_fleet": current,
            "distance_km": _distances(table),
        }
    )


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


def _distances(table: Table) -> "pd.Series[float]":
    column = "distance_miles" if "distance_miles" in table and "distance_km" not in table else "distance_km"
    in_miles = column == "distance_miles"
    distances = numbers(table, column, unit="miles|mi" if in_miles else "km", positive=True)
    if column in table and (blank := table[column] == "").any():
        table.warn(column, blank, "the distance is blank, so block times stand in for all distances", "Fill it in.")
        return distances * float("nan")
    return distances * (KM_PER_MILE if in_miles else 1)


def _check_ids(table: Table, operations: pd.DataFrame) -> None:
    """An id may return on other days only in a table that lists days of operation or dates."""
    table.require("flight_id")
    fix = "Give each flight an id of its own, or delete one."
    if "days" not in table and "date" not in table:
        reject_repeats(table, table["flight_id"].to_frame("flight_id"), fix)
        return
    for _, on_day in operations.groupby("day_index"):
        reject_repeats(table, on_day["name"].to_frame("flight_id"), fix)


def _with_block(table: Table, operations: pd.DataFrame) -> pd.DataFrame:
    stated = (
        operations["arrival"] - operations["arrival_offset"] - operations["departure"] + operations["departure_offset"]
    )
    block = stated % MINUTES_PER_DAY
    names_its_day = (operations["arrival"] > MINUTES_PER_DAY) | (operations["arrival"] < 0)
    fix = "Check the times, and the UTC offsets or time zones."
    table.reject("arrival", block == 0, "{} is the moment of departure, so the block time is zero", fix)
    table.reject(
        "arrival", names_its_day & (block > 0) & (stated != block), "{} is not within 24 hours after departure", fix
    )
    table.warn("arrival", block > _LONGEST_LIKELY_BLOCK, "{} makes a block time of more than 20 hours", fix)
    return operations.assign(block_minutes=block)[block > 0]
