"""The economics table."""

import pandas as pd

from fleetplan.data.reading.cells.names import as_known, reject_repeats, reject_unknown, truths
from fleetplan.data.reading.cells.numbers import MONEY, numbers
from fleetplan.data.reading.files.spellings import fleet_columns
from fleetplan.data.reading.schedule.operations import Timetable
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.fleet_columns import values_by_fleet
from fleetplan.models.errors import InputFault
from fleetplan.models.scenario import clean_table


def read_economics(table: Table, timetable: Timetable | None, fleets: list[str] | None) -> pd.DataFrame:
    """A row for a flight that operates on several days holds for each of them."""
    table.require("flight_id")
    table = as_known(table, "fleet", fleets or [])
    table = as_known(table, "flight_id", timetable.known_names if timetable else [])
    pair, fix = ["flight_id", "fleet"], "Keep one row for each flight and fleet."
    if "fleet" not in table.cells and (by_fleet := values_by_fleet(table)) is not None:
        table = table.without("cost", "revenue", "allowed", because="there is no fleet column")
        reject_repeats(table, table["flight_id"].to_frame("flight_id"), "Keep one row for each flight.")
        economics = by_fleet.assign(flight_id=table["flight_id"].loc[by_fleet.index].array)
    else:
        table = table.without(*fleet_columns(table.schema))
        economics = _pairs(table)
        reject_repeats(table, economics[pair], fix)
    if fleets is not None:
        reject_unknown(table, "fleet", table["fleet"], fleets, "fleets")
    if timetable is None:
        return economics
    reject_unknown(table, "flight_id", table["flight_id"], timetable.known_names, "flights")
    named = economics.drop_duplicates(pair).rename(columns={"flight_id": "name"}).rename_axis("row").reset_index()
    by_flight = named.merge(timetable.names, on="name").set_index("row")
    overlapping = by_flight.duplicated(["flight", "fleet"])
    table.reject("flight_id", overlapping, "{} and an earlier row cover the same day's flight and fleet", fix)
    return by_flight.assign(flight_id=timetable.flights["flight_id"].array.take(by_flight["flight"].to_numpy()))


def _pairs(table: Table) -> pd.DataFrame:
    table.require("fleet")
    if table.is_complete and "fleet" not in table.cells and table.schema.fleets:
        table.findings.faults.append(
            InputFault(table.file, "no column holds a value for a fleet", "Add a fleet column.")
        )
    return pd.DataFrame(
        {
            "flight_id": table["flight_id"],
            "fleet": table["fleet"],
            "cost": numbers(table, "cost", unit=MONEY),
            "revenue": numbers(table, "revenue", unit=MONEY),
            "allowed": truths(table, "allowed"),
        }
    )


def with_flight_columns(economics: pd.DataFrame | None, flights: Table, timetable: Timetable) -> pd.DataFrame | None:
    """With the values of the flights table's columns for fleets, wherever the economics table has none."""
    by_fleet = values_by_fleet(flights.only(flights.cells.index.to_series().isin(timetable.rows)))
    if by_fleet is None:
        return economics
    ids = pd.DataFrame({"flight_id": timetable.flights["flight_id"].array}, index=timetable.rows)
    both = pd.concat(clean_table("economics", part) for part in (economics, ids.join(by_fleet, how="inner")))
    return both.groupby(["flight_id", "fleet"], sort=False, as_index=False).first()
