"""Finding the header row, and which known column each of its cells names."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from fleetplan.data.reading.findings import Findings, quoted, refusal
from fleetplan.data.reading.limits import MOST_COLUMNS, check_size
from fleetplan.data.reading.schemas import BTS, FLIGHTS, Schema
from fleetplan.models.errors import InputFault
from fleetplan.models.phrases import listed

ROWS_ABOVE_HEADER = 50

# Brackets that do not change what a column means. "Turn (hours)" and "Departure (UTC)" would, so they match nothing.
UNIT = r"min|mins|minutes|km|local|local time|lt|hh:?mm|iata|usd|eur|gbp|chf|cad|aud|jpy|[$€£¥]|#"
_BRACKETED_UNIT = re.compile(rf"[(\[]\s*(?:{UNIT})\s*[)\]]")


@dataclass(frozen=True)
class Header:
    schema: Schema
    row: int | None  # None where the names are not in a row, as in Parquet
    positions: dict[str, int]
    width: int


def simplified(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=flight) ?#", "number", text).replace("/block", "perblock"))


@functools.cache
def _spellings(schema: Schema) -> dict[str, tuple[str, int]]:
    """Each accepted name, with its column and its rank there: 0 for the column's own name."""
    return {
        simplified(name): (column, rank)
        for column, synonyms in schema.columns.items()
        for rank, name in enumerate([column, *synonyms.split()])
    }


def _match(name: str, schema: Schema) -> tuple[str, int] | None:
    spellings = _spellings(schema)
    without_unit = _BRACKETED_UNIT.sub("", unicodedata.normalize("NFKC", name).casefold())
    return spellings.get(simplified(name)) or spellings.get(simplified(without_unit))


def is_bts(names: Sequence[str]) -> bool:
    return "crsdeptime" in map(simplified, names)


def known_columns(names: Sequence[str], schema: Schema) -> int:
    return len({match[0] for name in names[:MOST_COLUMNS] if (match := _match(name, schema))})


def find_header(file: str, top: Sequence[Sequence[str]], schema: Schema, findings: Findings) -> Header:
    """The header is the row, among the first, that names the most known columns."""
    scores = [known_columns(names, schema) for names in top]
    if not any(scores):
        cause = "has no header row" if any(any(names) for names in top) else "is empty"
        raise refusal(file, cause, f"Begin the table with the column names {', '.join(schema.required)}.", row=1)
    best = scores.index(max(scores))
    return match_header(file, top[best], best + 1, schema, findings)


def match_header(file: str, names: Sequence[str], row: int | None, schema: Schema, findings: Findings) -> Header:
    check_size(file, len(names), MOST_COLUMNS, "columns")
    schema = BTS if schema is FLIGHTS and is_bts(names) else schema
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, name in enumerate(names):
        if match := _match(name, schema):
            claims.setdefault(match[0], []).append((match[1], position))
    positions = {}
    for column, claimants in claims.items():
        (rank, first), *others = sorted(claimants)
        positions[column] = first
        both = listed(quoted(names[position]) for _, position in claimants)
        if others and others[0][0] == rank:
            findings.faults.append(InputFault(file, f"is there twice, as {both}", "Keep one.", row, column))
        elif others and rank and schema is not BTS:
            cause = f"could be any of {both}, and {quoted(names[first])} is used"
            findings.warn(file, cause, f"Name the right one {column}.", row, column)
    header = Header(schema, row, positions, max(p for p, name in enumerate(names) if name.strip()) + 1 if claims else 0)
    _report_absent_columns(file, names, header, findings)
    return header


def _report_absent_columns(file: str, names: Sequence[str], header: Header, findings: Findings) -> None:
    schema, lookalikes = header.schema, _lookalikes(names, header)
    for column in schema.columns:
        like = quoted(lookalikes[column]) if column in lookalikes else ""
        number_stands_in = column == "flight_id" and "flight_number" in header.positions and not like
        if column in schema.required and column not in header.positions and not number_stands_in:
            fix = f"Rename {like} if that is it." if like else f"Add it; the columns are {listed(names, most=15)}."
            findings.faults.append(InputFault(file, "this required column is missing", fix, header.row, column))
        elif like and schema is not BTS:
            cause = f"the column {like} is ignored, but looks like {column}"
            findings.warn(file, cause, "Rename it if that was meant.", header.row)


def _lookalikes(names: Sequence[str], header: Header) -> dict[str, str]:
    """For each absent column, an unknown name that is close to it."""
    absent = {name: column for name, (column, _) in _spellings(header.schema).items() if column not in header.positions}
    own_names = [simplified(column) for column in header.schema.columns if column not in header.positions]
    found = {}
    for name in names:
        if _match(name, header.schema) is None:
            stem = simplified(re.sub(r"[(\[].*", "", name))
            close = [stem] if stem in absent else difflib.get_close_matches(stem, own_names, n=1, cutoff=0.75)
            for spelling in close or difflib.get_close_matches(stem, absent, n=1, cutoff=0.9):
                found[absent[spelling]] = name
    return found
