"""The ids of a flights table: its own, or else made from its flight numbers and routes."""

import pandas as pd

from fleetplan.data.reading.cells.clock import clock_text
from fleetplan.data.reading.cells.names import reject_repeats, without_decimals
from fleetplan.data.reading.files.spellings import simplified
from fleetplan.data.reading.schedule.effective_dates import PERIOD
from fleetplan.data.reading.schedule.operations import name_by_route, without_repeats
from fleetplan.data.reading.table import Table

_NUMBER_HEADERS = ("flight", "flightcode")  # an id where it is unique, and else a flight number


def with_numbers(table: Table) -> Table:
    """Where flight numbers identify the flights, with `number`: the carrier and number as in SSIM, such as XX102."""
    table = without_decimals(table, "flight_id", "flight_number")
    if "flight_id" in table.cells and simplified(table.headers["flight_id"]) not in _NUMBER_HEADERS:
        return table
    column = "flight_id" if "flight_id" in table.cells else "flight_number"
    if column not in table.cells or (column == "flight_number" and column not in table and not table.schema.export):
        return table.without(column)
    number = table[column].str.replace(" ", "")
    carrier = table["carrier"].mask(table["carrier"] == "", table["operating_carrier"])
    number = number.mask(number.str.fullmatch(r"\d{1,4}[A-Za-z]?"), carrier.str.replace(" ", "") + number)
    return table.having(number=number, own_name=table[column])


def listed_names(table: Table) -> set[str]:
    """Every name by which another table may refer to a row, whether or not it operates in the horizon."""
    if "number" not in table.cells:
        return set(table["flight_id"].unique().tolist())
    by_route = _unspaced(table["number"] + "-" + table["origin"] + "-" + table["destination"])
    return {name for names in (table["own_name"], table["number"], by_route) for name in names.unique().tolist()}


def named(table: Table, operations: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The operations with their `name` and aliases, and whether that was made from the route."""
    if "number" in table.cells:
        return _by_number(table, operations)
    if "flight_id" not in table.cells:
        return _by_departure(table, operations), True
    table.require("flight_id")
    operations = operations.assign(name=table["flight_id"].loc[operations.index].array)
    fix = "Give each flight an id of its own, or delete one. A column of flight numbers is named flight_number."
    for _, together in operations.groupby("day_index") if _lists_days(table) else [(0, table.cells)]:
        reject_repeats(table, table["flight_id"].loc[together.index].to_frame("flight_id"), fix)
    return operations, False


def _lists_days(table: Table) -> bool:
    """An id may return on other days only in a table that lists days of operation or dates."""
    return any(column in table for column in ("days", "date", *PERIOD))


def _by_number(table: Table, operations: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    column = "flight_id" if "flight_id" in table.cells else "flight_number"
    table.require(column)
    own, number = (table[name].loc[operations.index].array for name in ("own_name", "number"))
    operations = operations.assign(name=own, alias_own=own, alias_number=number)
    repeats = operations.duplicated(["name", "day_index"] if _lists_days(table) else "name").any()
    numbered = operations.assign(flight_number=number).dropna(subset="departure").reset_index(drop=True)
    numbered["name"] = _unspaced(name_by_route(numbered))
    if not repeats and not (table.schema.export and column == "flight_number"):
        if column == "flight_number":
            table.findings.warn(table.file, "there is no flight_id column, so the flight numbers serve as ids")
        route = operations["alias_number"] + "-" + operations["origin"] + "-" + operations["destination"]
        if operations["name"].str.contains(" ").any():  # an alias would lead a product to an id that it cannot hold
            return operations.drop(columns=["alias_own", "alias_number"]), False
        return operations.assign(alias_route=_unspaced(route)), False
    if len(numbered):
        table.note(
            f"Flight ids are made from {table.header(column)} and the route, such as {numbered['name'].iloc[0]}."
        )
    return without_repeats(table.file, numbered, table.findings).set_index("row", drop=False).rename_axis(None), True


def _by_departure(table: Table, operations: pd.DataFrame) -> pd.DataFrame:
    operations = operations.dropna(subset="departure")
    clock = clock_text(operations["departure"].astype(int)).str.replace(":", "")
    name = _unspaced(operations["origin"] + "-" + operations["destination"] + "-" + clock)
    nth = operations.assign(name=name).groupby(["name", "day_index"]).cumcount() + 1
    cause = "an earlier row has the same route and time of departure, and both are planned"
    table.warn("departure", nth > 1, cause, "Delete one if they are the same flight.")
    if len(name):
        table.note(f"There is no id column, so ids are made from the route and the time, such as {name.iloc[0]}.")
    return operations.assign(name=name.where(nth == 1, name + "-" + nth.astype("str")))


def _unspaced(names: "pd.Series[str]") -> "pd.Series[str]":
    """A space separates the legs of a product."""
    return names.str.replace(" ", "_")
