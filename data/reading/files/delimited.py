"""CSV, with whichever separator it was saved."""

import csv
import io
import itertools
import re
import statistics
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from fleetplan.data.reading.files.decoding import ENCODING_FIX, decode, looks_western
from fleetplan.data.reading.files.grid import Grid
from fleetplan.data.reading.files.headers import ROWS_ABOVE_HEADER, Header, find_header, header_score
from fleetplan.data.reading.findings import Findings, quoted, refusal
from fleetplan.data.reading.limits import MOST_ROWS, check_size, read_bytes
from fleetplan.data.reading.schemas import Schema
from fleetplan.models.settings import Settings

SEPARATORS = ",;\t|"
_TOP_CHARACTERS = 100_000


def read_delimited(path: Path, schema: Schema, settings: Settings, findings: Findings) -> Grid:
    decoded = decode(path.name, read_bytes(path), settings.encoding)
    text = decoded.content.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n\x1a") + "\n"
    check_size(path.name, text.count("\n") - 1, MOST_ROWS[schema.name], "rows")
    tops = {separator: top_rows(text, separator) for separator in SEPARATORS}
    separator = max(tops, key=lambda s: (header_score(tops[s], schema, settings), _usual_width(tops[s])))
    if decoded.code_page_assumed:
        _check_code_page(path.name, tops[separator], schema, settings)
    header = find_header(path.name, tops[separator], schema, settings, findings)
    cells = _regular_cells(text, separator, header, len(tops[separator][(header.row or 1) - 1]))
    cells, ragged = _irregular_cells(path.name, text, separator, header) if cells is None else (cells, {})
    return Grid(header, cells, separator=separator, code_page_assumed=decoded.code_page_assumed, ragged=ragged)


def _check_code_page(file: str, top: list[list[str]], schema: Schema, settings: Settings) -> None:
    """Names in another code page cannot be known or mapped, so the encoding is the cause to give."""
    with (trial := Findings()).collecting():
        find_header(file, top, schema, settings, trial)
    for row in {fault.row for fault in trial.faults if fault.row}:
        if foreign := [name for name in top[row - 1] if not looks_western(name)]:
            cause = f"the file is not UTF-8, and the name {quoted(foreign[0])} is in an unknown encoding"
            raise refusal(file, cause, ENCODING_FIX, row)


def _usual_width(rows: list[list[str]]) -> int:
    return statistics.median_high([len(cells) for cells in rows if cells] or [0])


def top_rows(text: str, separator: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(text[:_TOP_CHARACTERS], newline=None), delimiter=separator, skipinitialspace=True)
    return list(itertools.islice(rows, ROWS_ABOVE_HEADER))


def _regular_cells(text: str, separator: str, header: Header, width: int) -> pd.DataFrame | None:
    """The fast way, for a file whose every line is one row as wide as the header."""
    if ' "' in text or "\n#" in text or text[text.rfind("\n", 0, -1) + 1 :].count('"') % 2:
        return None
    above = header.row or 1
    wanted = [str(position) for position in header.positions.values()]
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(text.encode()),
            pa.csv.ReadOptions(skip_rows=above, column_names=[str(position) for position in range(width)]),
            pa.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(wanted, pa.string()), include_columns=wanted),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != text.count("\n") - above:
        return None
    cells: pd.DataFrame = table.rename_columns(list(header.positions)).to_pandas()
    return cells.set_axis(cells.index + above + 1)


def _irregular_cells(file: str, text: str, separator: str, header: Header) -> tuple[pd.DataFrame, dict[int, list[str]]]:
    kept: dict[int, list[str]] = {}
    ragged: dict[int, list[str]] = {}
    for row, cells in _rows(file, text, separator):
        is_comment = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
        if row <= (header.row or 1) or is_comment or not "".join(cells).strip():
            continue
        if len(cells) < header.width or "".join(cells[header.width :]).strip():
            ragged[row] = cells
        else:
            kept[row] = [cells[position] for position in header.positions.values()]
    return pd.DataFrame(list(kept.values()), index=list(kept), columns=list(header.positions), dtype="str"), ragged


def _rows(file: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    text = re.sub(rf'" +(?=[{re.escape(separator)}\n])', '"', text)
    row = 0
    try:
        for row, cells in enumerate(
            csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True), start=1
        ):
            yield row, cells
    except csv.Error:
        fix = "Close the quotes at the end of the cell, and double any quotation mark inside it."
        raise refusal(file, "a quotation mark opens a cell and does not close it", fix, row + 1) from None
