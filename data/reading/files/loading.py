"""A file of any format as a table of tidy text."""

import re

import pandas as pd

from fleetplan.data.reading.files.decoding import ASSUMED_CODE_PAGE, ENCODING_FIX, looks_western
from fleetplan.data.reading.files.delimited import read_delimited
from fleetplan.data.reading.files.grid import Grid
from fleetplan.data.reading.files.headers import UNIT, simplified
from fleetplan.data.reading.files.parquet import read_parquet
from fleetplan.data.reading.files.sources import OLD_WORKBOOK_SUFFIXES, Source
from fleetplan.data.reading.files.workbook import read_workbook
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.schemas import Schema
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import Settings

_SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|#+)"
_UNIT_CELL = re.compile(rf"[(\[]?(?:{UNIT}|-|)[)\]]?", re.IGNORECASE)
_TOTALS = {"total", "totals", "grandtotal", "sum"}


def load_table(source: Source, schema: Schema, settings: Settings, findings: Findings) -> Table:
    grid = _grid(source, schema, settings, findings)
    cells = pd.DataFrame({column: _tidy(grid.cells[column], grid) for column in grid.cells}, index=grid.cells.index)
    table = Table(str(source), grid.header.schema, cells, grid.stored_numbers, grid.separator, settings, findings)
    table = _without_units_and_totals(table.only((cells != "").any(axis=1)))
    for column in grid.header.positions:
        _check_characters(table, column, grid)
    return table


def _grid(source: Source, schema: Schema, settings: Settings, findings: Findings) -> Grid:
    suffix = source.path.suffix.lower()
    if suffix in OLD_WORKBOOK_SUFFIXES:
        raise refusal(str(source), f"{suffix} workbooks are not read", "Save it as .xlsx.")
    if source.is_workbook:
        return read_workbook(source.path, source.sheet, str(source), schema, findings)
    if suffix == ".parquet":
        return read_parquet(source.path, schema, findings)
    return read_delimited(source.path, schema, settings.encoding, findings)


def _tidy(cells: "pd.Series[str]", grid: Grid) -> "pd.Series[str]":
    if not cells.str.isascii().all():
        cells = cells.str.normalize("NFC").str.replace("[\u200b\ufeff]", "", regex=True)
        cells = cells.str.replace("[\xa0\u202f\u2009\u3000]", " ", regex=True)
    if grid.separator and cells.str.startswith("'").any():
        # The apostrophe with which a CSV file, ours among them, keeps a spreadsheet from running text as a formula.
        cells = cells.str.replace(r"^'('*[=+\-@\t\r\n])", r"\1", regex=True)
    return cells.str.strip()


def _without_units_and_totals(table: Table) -> Table:
    if table.cells.empty:
        return table
    rows = table.cells.index.to_series()
    first, last = table.cells.iloc[0], table.cells.iloc[-1]
    is_units = (rows == first.name) & all(_UNIT_CELL.fullmatch(cell) for cell in first)
    labels = [cell for cell in last if re.search(r"[^\W\d_]", cell)]
    is_totals = (rows == last.name) & (len(labels) == 1 and simplified(labels[0]) in _TOTALS)
    for left_out, kind in ((is_units, "units"), (is_totals, "totals")):
        for row in rows[left_out]:
            table.findings.warn(table.file, f"is taken for a row of {kind}, and left out", row=row)
    return table.only(~is_units & ~is_totals)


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
        table.reject(column, ~is_western, "the file is not UTF-8, and {} is in an unknown encoding", ENCODING_FIX)
