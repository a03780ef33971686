"""Columns named for fleets, in a flights or an economics table: each flight's cost, revenue or permission."""

import pandas as pd

from fleetplan.data.reading.cells.names import truths
from fleetplan.data.reading.cells.numbers import MONEY, numbers
from fleetplan.data.reading.files.mapping import mapped_columns, mapping_of
from fleetplan.data.reading.files.spellings import fleet_columns, simplified
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import listed

_MEANINGS = {"cost": "each flight's cost with", "revenue": "each flight's revenue with", "allowed": "whether to allow"}


def values_by_fleet(table: Table) -> pd.DataFrame | None:
    """fleet, cost, revenue and allowed, indexed by row number; None if the table has no such column."""
    found: dict[str, dict[str, pd.Series]] = {}
    guessed: dict[str, list[str]] = {}
    for column, (measure, fleet) in fleet_columns(table.schema).items():
        if column not in table:
            table.without(column)
            continue
        header = table.headers[column]
        is_mapped = bool(mapped_columns([header], table.schema, mapping_of(table.schema, table.settings)))
        is_bare = simplified(header) == simplified(fleet) and not is_mapped
        if is_bare and not (measure := _measure_shown(table, column)):
            table.without(column, because="it is named for a fleet, but holds neither costs nor yes and no")
            continue
        values = truths(table, column) if measure == "allowed" else numbers(table, column, unit=MONEY)
        found.setdefault(fleet, {})[measure] = values
        table.reading["columns"][header] = f"{measure} {fleet}"
        table.note(f"{table.header(column)} is {_MEANINGS[measure]} the fleet {fleet}.")
        if is_bare:
            guessed.setdefault(measure, []).append(table.header(column))
    for measure, headers in guessed.items():
        cause = f"a column named for a fleet is read as {_MEANINGS[measure]} that fleet: {listed(headers)}"
        fix = f'If it is not, map it to "revenue FLEET" or "" in [columns.{table.schema.name}].'
        table.findings.warn(table.file, cause, fix)
    if not found:
        return None
    rows = pd.concat(pd.DataFrame(measures).dropna(how="all").assign(fleet=fleet) for fleet, measures in found.items())
    return rows.reindex(columns=["fleet", *_MEANINGS]).astype({"allowed": "boolean"}).sort_index(kind="stable")


def _measure_shown(table: Table, column: str) -> str:
    as_truths, as_numbers = table.on_trial(), table.on_trial()
    truths(as_truths, column)
    if not as_truths.findings.faults:
        return "allowed"
    # One number is enough: the faulty cells beside it are then reported, rather than the costs lost.
    has_numbers = numbers(as_numbers, column, unit=MONEY).notna().any() or table[column].str.fullmatch(r"[\d.,]+").any()
    return "cost" if has_numbers else ""
