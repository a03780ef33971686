"""A file of any format as a table of tidy text."""

import pandas as pd

from fleetplan.data.reading.files.decoding import ASSUMED_CODE_PAGE, ENCODING_FIX, looks_western
from fleetplan.data.reading.files.delimited import read_delimited
from fleetplan.data.reading.files.footers import notes_under, without_units_and_totals
from fleetplan.data.reading.files.grid import Grid
from fleetplan.data.reading.files.parquet import read_parquet
from fleetplan.data.reading.files.sources import OLD_WORKBOOK_SUFFIXES, Source, record_other_sheets
from fleetplan.data.reading.files.workbook import read_workbook
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.schemas import Schema
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import counted
from fleetplan.models.errors import InputFault
from fleetplan.models.settings import Settings

_SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|#+)"


def load_table(source: Source, schema: Schema, settings: Settings, findings: Findings) -> Table:
    grid = _grid(source, schema, settings, findings)
    table = _as_table(source, grid, settings, findings)
    notes = notes_under(table, grid.ragged)
    _reject_ragged(table, grid, [row for row in grid.ragged if row not in notes])
    table = without_units_and_totals(table.only(~table.cells.index.to_series().isin(notes)))
    table.reading["rows"] = len(table.cells)
    for column in grid.header.positions:
        if column in table.schema.other_forms and _cannot_be_text(table, column, grid):
            table = table.without(column, because="it holds errors or characters that cannot be read")
        _check_characters(table, column, grid)
    return table


def _as_table(source: Source, grid: Grid, settings: Settings, findings: Findings) -> Table:
    """Without blank rows, and with its entry in the account of the reading."""
    header = grid.header
    headers = {column: header.names[position] for column, position in header.positions.items()}
    reading = findings.begin_reading(str(Source(source.path, grid.sheet or source.sheet)), header.schema.name)
    reading["columns"] = {name: column for column, name in headers.items()}
    reading["unused_columns"] = header.unused
    record_other_sheets(source.path, [grid.sheet], findings)
    cells = pd.DataFrame({column: _tidy(grid.cells[column], grid) for column in grid.cells}, index=grid.cells.index)
    table = Table(
        file=str(source),
        schema=header.schema,
        cells=cells[(cells != "").any(axis=1)],
        stored_numbers=grid.stored_numbers,
        separator=grid.separator,
        settings=settings,
        findings=findings,
        reading=reading,
        headers=headers,
        is_complete=header.is_complete,
    )
    if header.schema.export:
        table.note(f"The header is that of {header.schema.export}.")
    if (header.row or 1) > 1:
        table.note(f"The header is in row {header.row}, and what is above it is not used.")
    return table


def _reject_ragged(table: Table, grid: Grid, rows: list[int]) -> None:
    def fault_at(position: int) -> InputFault:
        cause = f"has {counted(len(grid.ragged[rows[position]]), 'cell')} where the header has {grid.header.width}"
        fix = f"Give each column one cell, even if blank, and put quotes around a cell that holds {grid.separator!r}."
        return InputFault(table.file, cause, fix, rows[position])

    table.findings.reject_rows(rows, fault_at)


def _cannot_be_text(table: Table, column: str, grid: Grid) -> bool:
    """Whether a column that the table can do without has faulty characters."""
    stands_in = any(
        column in stand_ins.split() and required not in table.cells
        for required, stand_ins in table.schema.stand_ins.items()
    )
    trial = table.on_trial()
    _check_characters(trial, column, grid)
    return bool(trial.findings.faults) and not stands_in and not column.startswith("leg_")


def _grid(source: Source, schema: Schema, settings: Settings, findings: Findings) -> Grid:
    suffix = source.path.suffix.lower()
    if suffix in OLD_WORKBOOK_SUFFIXES:
        raise refusal(str(source), f"{suffix} workbooks are not read", "Save it as .xlsx.")
    if source.is_workbook:
        return read_workbook(source.path, source.sheet, str(source), schema, settings, findings)
    if suffix == ".parquet":
        return read_parquet(source.path, schema, settings, findings)
    return read_delimited(source.path, schema, settings, findings)


def _tidy(cells: "pd.Series[str]", grid: Grid) -> "pd.Series[str]":
    if not cells.str.isascii().all():
        cells = cells.str.normalize("NFC").str.replace("[\u200b\ufeff]", "", regex=True)
        cells = cells.str.replace("[\xa0\u202f\u2009\u3000]", " ", regex=True)
    if grid.separator and cells.str.startswith("'").any():
        # The apostrophe with which a CSV file, ours among them, keeps a spreadsheet from running text as a formula.
        cells = cells.str.replace(r"^'('*[=+\-@\t\r\n])", r"\1", regex=True)
    return cells.str.strip()


def _check_characters(table: Table, column: str, grid: Grid) -> None:
    cells = table[column]
    table.reject(
        column,
        cells.str.contains(r"[\x00-\x08\x0a-\x1f\x7f]"),
        "{} holds a line break or a control character",
        "Type the cell again.",
    )
    if cells.str.startswith("#").any():
        table.reject(column, cells.str.fullmatch(_SPREADSHEET_ERROR), "{} is a spreadsheet error", "Mend the formula.")
    if grid.code_page_assumed:
        foreign = cells[~cells.str.isascii()]
        is_western = foreign.map(looks_western).astype(bool)
        if is_western.all():
            table.warn(
                column,
                is_western,
                f"the file is not UTF-8, and is read in the encoding {ASSUMED_CODE_PAGE}, which gives {{}}",
                f"Is that wrong? {ENCODING_FIX}",
            )
        table.reject_once(column, ~is_western, "the file is not UTF-8, and {} is in an unknown encoding", ENCODING_FIX)
