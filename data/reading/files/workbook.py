"""Excel workbooks. openpyxl is slow to import, so only the functions that need it do."""

import io
import itertools
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from fleetplan.data.reading.files.grid import Grid
from fleetplan.data.reading.files.headers import ROWS_ABOVE_HEADER, find_header, header_score
from fleetplan.data.reading.files.sheet_preview import first_texts
from fleetplan.data.reading.files.sheet_size import check_rows
from fleetplan.data.reading.files.stored_values import as_text
from fleetplan.data.reading.findings import Findings, quoted, refusal
from fleetplan.data.reading.limits import MOST_FILE_BYTES, MOST_ROWS, check_size, read_bytes
from fleetplan.data.reading.schemas import Schema
from fleetplan.models.common.formatting import listed
from fleetplan.models.errors import InputError
from fleetplan.models.settings import Settings

Rows = list[list[object]]


class _UncalculatedFormula(str):
    """The text of a formula whose result the workbook does not hold."""


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it skips
            check_size(path.name, sum(part.file_size for part in archive.infolist()), MOST_FILE_BYTES, "bytes unpacked")
            yield archive
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything from zip, XML or openpyxl
        fix = "Open it in a spreadsheet program and save it as .xlsx, without a password."
        raise refusal(path.name, f"cannot be read as a workbook ({error})", fix) from None


def sheet_names(path: Path) -> list[str]:
    with _opened(path) as archive:
        return list(_sheet_parts(archive))


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet's XML is. Chart sheets are passed over."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {
        link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"]).lstrip("/")
        for link in links
        if link.attrib["Type"].endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: parts[link]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id") and link in parts
    }


def sheet_rows(path: Path, sheet: str) -> Rows:
    """The values as the sheet shows them: merged cells repeated downwards, and leading zeros kept."""
    with _opened(path) as archive:
        xml = archive.read(_sheet_parts(archive)[sheet])
        cells = _cells(path, sheet, formulas=False)
        rows = [[_shown(cell) for cell in row] for row in cells]
        if re.search(rb"<(?:\w+:)?f[ >]", xml):
            for r, row in enumerate(_cells(path, sheet, formulas=True)):
                for c, cell in enumerate(row):
                    if cell.data_type == "f" and rows[r][c] is None and cells[r][c].data_type == "n":
                        rows[r][c] = _UncalculatedFormula(cell.value)
        _repeat_merged(rows, xml)
        return rows


def _cells(path: Path, sheet: str, *, formulas: bool) -> list[Any]:
    import openpyxl

    stream: Any = openpyxl.load_workbook(io.BytesIO(read_bytes(path)), read_only=True, data_only=not formulas)[sheet]
    stream.reset_dimensions()  # some programs declare a smaller sheet than they write
    return list(stream.iter_rows())


def _repeat_merged(rows: Rows, xml: bytes) -> None:
    """openpyxl tells of merged cells only if it builds every cell of every sheet, so they are taken from the XML."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml):
        column = column_index_from_string(letters.decode())
        for above, row in itertools.pairwise(rows[int(top) - 1 : int(bottom)]):
            row += [None] * (column - len(row))
            row[column - 1] = above[column - 1] if column <= len(above) else None


def _shown(cell: Any) -> object:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def read_workbook(
    path: Path, sheet: str | None, file: str, schema: Schema, settings: Settings, findings: Findings
) -> Grid:
    """The named sheet, or else the one sheet that holds this table."""
    chosen = sheet or _only_table(path, schema, settings)
    with _opened(path) as archive:
        check_rows(archive, _sheet_parts(archive)[chosen], file, schema, settings)
    rows = sheet_rows(path, chosen)
    header = find_header(file, _top(rows), schema, settings, findings)
    body = {
        row: [values[position] if position < len(values) else None for position in header.positions.values()]
        for row, values in enumerate(rows, start=1)
        if row > (header.row or 1) and any(value is not None for value in values)
    }
    check_size(file, len(body), MOST_ROWS[schema.name], "rows")
    stored = pd.DataFrame(list(body.values()), index=list(body), columns=list(header.positions), dtype=object)
    for column in header.positions:
        if formulas := [
            (row, value) for row, value in zip(body, stored[column], strict=True) if type(value) is _UncalculatedFormula
        ]:
            cause = f"the formula {quoted(formulas[0][1])} has no saved result, and is read as text"
            findings.warn(file, cause, "Recalculate the workbook and save it.", formulas[0][0], column)
    is_number = stored.map(lambda value: type(value) in (int, float)).astype(bool)
    return Grid(header, stored.map(as_text).astype("str"), is_number, sheet=None if sheet else chosen)


def _top(rows: Rows) -> list[list[str]]:
    return [[as_text(value) for value in row] for row in rows[:ROWS_ABOVE_HEADER]]


def _only_table(path: Path, schema: Schema, settings: Settings) -> str:
    with _opened(path) as archive:
        tops = {name: first_texts(archive, part, ROWS_ABOVE_HEADER) for name, part in _sheet_parts(archive).items()}
    if not tops:
        raise refusal(path.name, "has no sheet with cells", f"Add a sheet named {schema.name}.")
    scores = {name: header_score(top, schema, settings) for name, top in tops.items()}
    tables = [name for name, score in scores.items() if score >= max(2, len(schema.required))]
    if len(tables) > 1:
        cause = f"the sheets {listed(map(quoted, tables))} could each be the {schema.name} table"
        raise refusal(path.name, cause, f"Name the right one {schema.name}.")
    return max(scores, key=lambda name: (scores[name], len(tops[name])))
