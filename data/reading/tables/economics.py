"""The economics table."""

import pandas as pd

from fleetplan.data.reading.cells.names import reject_repeats, reject_unknown, truths
from fleetplan.data.reading.cells.numbers import MONEY, numbers
from fleetplan.data.reading.schedule.operations import Timetable
from fleetplan.data.reading.table import Table


def read_economics(table: Table, timetable: Timetable | None, fleets: list[str] | None) -> pd.DataFrame:
    """A row for a flight that operates on several days holds for each of them."""
    table.require("flight_id")
    table.require("fleet")
    economics = pd.DataFrame(
        {
            "flight_id": table["flight_id"],
            "fleet": table["fleet"],
            "cost": numbers(table, "cost", unit=MONEY),
            "revenue": numbers(table, "revenue", unit=MONEY),
            "allowed": truths(table, "allowed"),
        }
    )
    pair, fix = ["flight_id", "fleet"], "Keep one row for each flight and fleet."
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
