"""The files that commands take without a scenario: a plan, a booking history, and products with capacities."""

from pathlib import Path

import pandas as pd

from fleetplan.data.reading.cells.names import reject_unknown, unique_names
from fleetplan.data.reading.cells.numbers import numbers
from fleetplan.data.reading.files.loading import load_table
from fleetplan.data.reading.files.sources import table_source
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.schemas import BOOKINGS, CAPACITIES, PLAN, PRODUCTS, Schema
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.bookings import read_booking_rows
from fleetplan.data.reading.tables.products import legs_in_order, read_products, require_demand
from fleetplan.models.scenario import clean_table
from fleetplan.models.settings import Settings


def read_plan(path: Path, settings: Settings | None = None, warnings: list[str] | None = None) -> pd.DataFrame:
    """flight_id and fleet as they stand: unknown, repeated and unassigned flights are for the checker to list."""
    findings = _findings(warnings)
    if table := _load(path, PLAN, settings or Settings(), findings):
        table.require("flight_id")
        plan = pd.DataFrame({column: table[column] for column in PLAN.required})
    findings.raise_faults()
    return plan.reset_index(drop=True)


def read_bookings(path: Path, settings: Settings, warnings: list[str] | None = None) -> pd.DataFrame:
    findings = _findings(warnings)
    if table := _load(path, BOOKINGS, settings, findings):
        bookings = read_booking_rows(table)
    findings.raise_faults()
    return clean_table("bookings", bookings)


def read_allocation(
    products_path: Path, capacities_path: Path, settings: Settings, warnings: list[str] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The clean products, and flight_id with seats, which need not be whole."""
    findings = _findings(warnings)
    if seats := _load(capacities_path, CAPACITIES, settings, findings):
        capacities = pd.DataFrame({"flight_id": unique_names(seats, "flight_id"), "seats": numbers(seats, "seats")})
    if table := _load(products_path, PRODUCTS, settings, findings):
        products = read_products(table)
        require_demand(table, booked=[])
        legs = legs_in_order(table, products)
        if seats and "flight_id" in seats:
            reject_unknown(table, "legs", legs, capacities["flight_id"].tolist(), "capacities")
    findings.raise_faults()
    return clean_table("products", products), capacities.reset_index(drop=True)


def _findings(warnings: list[str] | None) -> Findings:
    """Each reader appends its warnings to the caller's list, if there is one."""
    return Findings(warnings=[] if warnings is None else warnings)


def _load(path: Path, schema: Schema, settings: Settings, findings: Findings) -> Table | None:
    with findings.collecting():
        table = load_table(table_source(path, schema.name, findings), schema, settings, findings)
        if table.cells.empty:
            raise refusal(table.file, "there are no rows under the header", "Add them.")
        return table
    return None
