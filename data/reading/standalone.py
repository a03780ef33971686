"""The files that commands take without a scenario: a plan, a booking history, and products with capacities."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from fleetplan.data.reading.cells.names import reject_unknown, unique_names, without_decimals
from fleetplan.data.reading.cells.numbers import MINUTES, numbers, whole_numbers
from fleetplan.data.reading.files.loading import load_table
from fleetplan.data.reading.files.sources import record_other_sheets, table_source
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.schemas import BOOKINGS, CAPACITIES, PLAN, PRODUCTS, Schema
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.bookings import read_booking_rows
from fleetplan.data.reading.tables.legs import with_legs
from fleetplan.data.reading.tables.products import legs_in_order, read_products, require_demand
from fleetplan.models.assignment import as_assignment
from fleetplan.models.scenario import Reading, clean_table
from fleetplan.models.settings import Settings

LONGEST_SHIFT = 1440
_IN_A_FLAG = "as the text of --columns"  # no scenario.toml is read for these files
_LONE_BOOKINGS = replace(BOOKINGS, mapped_in=_IN_A_FLAG)
_LONE_CAPACITIES = replace(CAPACITIES, mapped_in=_IN_A_FLAG)
# Without a schedule, an origin and a destination cannot stand in for legs.
_LONE_PRODUCTS = replace(PRODUCTS, mapped_in=_IN_A_FLAG, stand_ins=PRODUCTS.stand_ins | {"legs": "leg_0 leg_1"})


def read_plan(
    path: Path,
    settings: Settings | None = None,
    warnings: list[str] | None = None,
    account: list[Reading] | None = None,
) -> pd.DataFrame:
    """The assignment as it stands: unknown, repeated and unassigned flights are for the checker to list."""
    findings = _findings(warnings, account)
    if table := load_alone(path, PLAN, settings or Settings(), findings):
        table.require("flight_id")
        table = without_decimals(table, *PLAN.required)
        plan = pd.DataFrame({column: table[column] for column in PLAN.required} | {"shift_minutes": _shifts(table)})
    findings.raise_faults()
    return as_assignment(plan)


def _shifts(table: Table) -> "pd.Series[float]":
    cells = table["shift_minutes"].str.replace("\u2212", "-")
    size = whole_numbers(
        table.having(shift_minutes=cells.str.replace(r"^-(?=[0-9])", "", regex=True)), "shift_minutes", unit=MINUTES
    )
    table.reject("shift_minutes", size > LONGEST_SHIFT, "{} is more than a day", "Give the move in minutes.")
    return size.mask(cells.str.startswith("-"), -size).fillna(0)


def read_bookings(
    path: Path, settings: Settings, warnings: list[str] | None = None, account: list[Reading] | None = None
) -> pd.DataFrame:
    findings = _findings(warnings, account)
    if table := load_alone(path, _LONE_BOOKINGS, settings, findings):
        bookings = read_booking_rows(without_decimals(table, "product_id"))
    findings.raise_faults()
    return clean_table("bookings", bookings)


def read_allocation(
    products_path: Path,
    capacities_path: Path,
    settings: Settings,
    warnings: list[str] | None = None,
    account: list[Reading] | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The clean products, and flight_id with seats, which need not be whole."""
    findings = _findings(warnings, account)
    if seats := load_alone(capacities_path, _LONE_CAPACITIES, settings, findings):
        seats = without_decimals(seats, "flight_id")
        capacities = pd.DataFrame({"flight_id": unique_names(seats, "flight_id"), "seats": numbers(seats, "seats")})
    if table := load_alone(products_path, _LONE_PRODUCTS, settings, findings):
        table = with_legs(table, seats["flight_id"].tolist() if seats else None).without(
            "origin", "destination", "route"
        )
        products = read_products(table)
        require_demand(table, products, booked=[])
        legs = legs_in_order(table, products)
        if seats and "flight_id" in seats:
            reject_unknown(table, "legs", legs, capacities["flight_id"].tolist(), "capacities")
    findings.raise_faults()
    return clean_table("products", products), capacities.reset_index(drop=True)


def _findings(warnings: list[str] | None, account: list[Reading] | None) -> Findings:
    """Each reader appends its warnings, and how it read its files, to the caller's lists, if there are any."""
    return Findings(warnings=[] if warnings is None else warnings, readings=[] if account is None else account)


def load_alone(path: Path, schema: Schema, settings: Settings, findings: Findings) -> Table | None:
    with findings.collecting():
        source = table_source(path, schema.name, findings)
        table = load_table(source, schema, settings, findings)
        record_other_sheets(path, [source.sheet], findings)
        if table.cells.empty:
            raise refusal(table.file, "there are no rows under the header", "Add them.")
        return table
    return None
