"""The rows under a header that are not part of the table: units, totals, and notes at the end."""

import re
from collections.abc import Mapping, Sequence

from fleetplan.data.reading.files.spellings import UNIT, simplified
from fleetplan.data.reading.findings import quoted
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import counted

_UNIT_CELL = re.compile(rf"[(\[]?(?:{UNIT}|-|)[)\]]?", re.IGNORECASE)
_TOTALS = {"total", "totals", "grandtotal", "sum"}
_MOST_NOTES = 200
_WORDS = re.compile(r"[^\W\d_]{3}\S* +\S|[^\W\d_][:\uff1a]|[©*]|^[^\W\d_]{5,}$")
_SENTENCE = re.compile(r"[^\W\d_][:\uff1a]|[©*]|\S+ +\S+ +\S+")
_VALUE = re.compile(r"[\d.,:+-]+")


def notes_under(table: Table, ragged: Mapping[int, Sequence[str]]) -> list[int]:
    """The last rows, if they are too sparse to be records and are words after a blank row, or else sentences."""
    rows = sorted({*table.cells.index[-_MOST_NOTES:].tolist(), *ragged})[-_MOST_NOTES:]
    most_cells = 2 if len(table.cells.columns) > 3 else 1
    texts: dict[int, str] = {}
    for row in reversed(rows[1:]):
        filled = [cell for cell in (ragged[row] if row in ragged else table.cells.loc[row]) if cell.strip()]
        is_split_sentence = row in ragged and _SENTENCE.search(filled[0]) and sum(map(_is_value, filled)) < 2
        if len(filled) > most_cells and not is_split_sentence:
            break
        texts[row] = filled[0]
    sparse = sorted(texts)
    for at, row in enumerate(sparse):
        rest = [texts[later] for later in sparse[at:]]
        follows_blank = row - 1 not in rows
        if any(map(_WORDS.search, rest)) if follows_blank else _SENTENCE.search(rest[0]):
            cause = f"left out {counted(len(rest), 'row')} of notes under the table, from {quoted(rest[0])}"
            table.findings.warn(table.file, cause, row=row)
            return sparse[at:]
    return []


def _is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell.strip()))


def without_units_and_totals(table: Table) -> Table:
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
