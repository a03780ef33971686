"""The fleets table."""

import pandas as pd

from fleetplan.data.reading.cells.names import unique_names, without_decimals
from fleetplan.data.reading.cells.numbers import HOURS, MINUTES, MONEY, numbers, whole_numbers
from fleetplan.data.reading.table import Table
from fleetplan.models.errors import InputFault


def read_fleets(table: Table) -> pd.DataFrame:
    if table.cells.empty:
        table.findings.faults.append(InputFault(table.file, "there are no fleets", "Add a row for each fleet."))
    fleet = unique_names(without_decimals(table, "fleet"), "fleet")
    return pd.DataFrame(
        {
            "fleet": fleet,
            "family": table["family"].mask(table["family"] == "", fleet),
            "seats": whole_numbers(table, "seats", unit="seats", positive=True),
            "aircraft": whole_numbers(table, "aircraft"),
            "turn_minutes": whole_numbers(table, "turn_minutes", unit=MINUTES),
            "cost_per_block_hour": _cost(table, "cost_per_block_hour"),
            "cost_per_departure": _cost(table, "cost_per_departure"),
            "cost_per_aircraft": numbers(table, "cost_per_aircraft", unit=MONEY),
            "max_block_minutes": numbers(table, "max_block_minutes", unit=MINUTES, positive=True),
            **_block_hours(table),
            **_checks(table),
        }
    )


def _checks(table: Table) -> dict[str, "pd.Series[float]"]:
    minutes, interval = "maintenance_minutes", "maintenance_interval_hours"
    has_minutes, has_interval = table[minutes] != "", table[interval] != ""
    table.reject(
        interval, has_interval & ~has_minutes, f"there is no {minutes} beside it", "Give the length of a check."
    )
    table.warn(minutes, has_minutes & ~has_interval, f"there is no {interval}, so no checks are planned", "Give both.")
    hours = numbers(table, interval, unit=HOURS, positive=True)
    table.reject(interval, hours < 1, "{} is less than an hour", "Give the interval in hours.")
    return {minutes: whole_numbers(table, minutes, unit=MINUTES), interval: hours}


def _block_hours(table: Table) -> dict[str, "pd.Series[float]"]:
    least, most = (numbers(table, column, unit=HOURS) for column in ("min_block_hours", "max_block_hours"))
    table.reject("min_block_hours", least > most, "{} is more than max_block_hours", "Lower it, or raise the other.")
    return {"min_block_hours": least, "max_block_hours": most}


def _cost(table: Table, column: str) -> "pd.Series[float]":
    if column in table:
        table.warn(column, table[column] == "", "the cell is blank, and is taken as 0", "Fill it in if that is wrong.")
    return numbers(table, column, unit=MONEY).fillna(0.0)
