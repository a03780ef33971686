"""The results as one Excel workbook."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from fleetplan.data.outputs.formatting import headlines
from fleetplan.data.outputs.schemas import ITERATION_LOGS, PRODUCT_TABLES
from fleetplan.models.outcome import Outcome

MOST_PRODUCT_ROWS = 5_000  # a sheet is slow to write, and the CSV beside the workbook has the same rows
MOST_SHEET_ROWS = 1_048_575  # Excel's own limit, less the header
WIDEST_COLUMN = 110


def write_workbook(path: Path, outcome: Outcome) -> None:
    tables = {name: table for name, table in outcome.tables.items() if name not in ITERATION_LOGS}
    too_long = [
        name
        for name, table in tables.items()
        if len(table) > (MOST_PRODUCT_ROWS if name in PRODUCT_TABLES else MOST_SHEET_ROWS)
    ]
    settings = [(name, json.dumps(value).strip('"')) for name, value in outcome.summary["settings"].items()]
    sheets = {
        "summary": _summary_sheet(outcome, too_long),
        **{name: table for name, table in tables.items() if name not in too_long},
        "settings": pd.DataFrame(settings, columns=["setting", "value"]),
    }
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        for name, table in sheets.items():
            _add_sheet(book, name, table)


def _summary_sheet(outcome: Outcome, too_long: list[str]) -> pd.DataFrame:
    summary = outcome.summary
    rows = headlines(summary)
    for label, key in (("Broken rule", "faults"), ("Warning", "warnings"), ("Note", "notes")):
        rows += [(label, sentence) for sentence in summary[key]]
    rows += [("Note", f"The table {name} is too long for this workbook: see {name}.csv.") for name in too_long]
    return pd.DataFrame(rows, columns=["figure", "value"])


def _add_sheet(book: Any, name: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bottom": 1})
    for column, (title, values) in enumerate(table.items()):
        sheet.write_string(0, column, title, heading)
        if pd.api.types.is_string_dtype(values):
            longest = int(values.str.len().max()) if len(values) else 0
            _write_texts(sheet, column, values.fillna("").tolist())
        else:
            longest = 10
            _write_numbers(sheet, column, values)
        style = book.add_format({"num_format": _number_format(str(title), values)})
        sheet.set_column(column, column, min(max(longest, len(str(title))) + 3, WIDEST_COLUMN), style)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _number_format(title: str, values: "pd.Series[Any]") -> str:
    if pd.api.types.is_string_dtype(values):
        return "@"  # so that text stays text even after the cell is edited
    if title == "load_factor":
        return "0.0%"
    return "#,##0.00" if pd.api.types.is_float_dtype(values) else "General"


def _write_texts(sheet: Any, column: int, texts: list[str]) -> None:
    for row, text in enumerate(texts, 1):
        if text:
            sheet.write_string(row, column, text)


def _write_numbers(sheet: Any, column: int, values: "pd.Series[Any]") -> None:
    write = sheet.write_boolean if pd.api.types.is_bool_dtype(values) else sheet.write_number
    for row, number in enumerate(values.astype("float64").tolist(), 1):
        if math.isfinite(number):
            write(row, column, number)
