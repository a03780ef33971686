"""Finding the header row, and which known column each of its cells names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fleetplan.data.reading.files.header_faults import is_column_names, report_header, unknown_header
from fleetplan.data.reading.files.mapping import check_mapping, mapped_columns, mapping_of
from fleetplan.data.reading.files.spellings import Match, as_exported, match, simplified
from fleetplan.data.reading.findings import Findings, quoted, refusal
from fleetplan.data.reading.limits import MOST_COLUMNS, check_size
from fleetplan.data.reading.schemas import Schema
from fleetplan.models.common.formatting import listed
from fleetplan.models.errors import InputFault
from fleetplan.models.settings import Settings

ROWS_ABOVE_HEADER = 50
_MAPPED = -1  # the rank of a name in the columns setting, ahead of every other


@dataclass(frozen=True)
class Header:
    schema: Schema
    row: int | None  # None where the names are not in a row, as in Parquet
    names: Sequence[str]
    positions: dict[str, int]
    is_complete: bool  # no required column is missing
    unnamed: Sequence[int] = ()  # positions that hold values under no name

    @property
    def width(self) -> int:
        return max((position + 1 for position, name in enumerate(self.names) if name), default=0)

    @property
    def unused(self) -> list[str]:
        named = [name for at, name in enumerate(self.names) if name and at not in self.positions.values()]
        return named + [f"(column {position + 1}, with no name)" for position in self.unnamed]


def _matches(names: Sequence[str], schema: Schema, mapping: Mapping[str, str]) -> dict[int, Match]:
    """By position in the header."""
    found = {position: known for position, name in enumerate(names) if name and (known := match(name, schema))}
    if schema.name == "flights":
        found |= _by_context(names, schema, {column for column, _ in found.values()})
    found |= {position: (column, _MAPPED) for position, column in mapped_columns(names, schema, mapping).items()}
    return {position: known for position, known in found.items() if known[0]}


def _by_context(names: Sequence[str], schema: Schema, columns: set[str]) -> dict[int, Match]:
    """Names whose meaning depends on the rest of the header."""
    plain = [simplified(name) for name in names]
    meanings = {}
    if {"year", "monday"} <= columns and not columns & {"month", "tuesday"}:
        meanings["mon"] = "month"
    if ("month" in columns or "mon" in meanings) and "day_of_month" not in columns:
        meanings["day"] = "day_of_month"
    others = {known[0] for name in plain if name not in ("from", "to") and (known := match(name, schema))}
    if {"origin", "destination"} <= others and not others & {"effective_date", "discontinue_date"}:
        meanings |= {"from": "effective_date", "to": "discontinue_date"}
    if {"std", "sta"} <= set(plain) and not columns & {"origin", "destination", "route"}:
        meanings |= {"dep": "origin", "departure": "origin", "arr": "destination", "arrival": "destination"}
    return {position: (meanings[name], 1) for position, name in enumerate(plain) if name in meanings}


def header_score(top: Sequence[Sequence[str]], schema: Schema, settings: Settings) -> int:
    """The most known columns that one of these rows names."""
    return max((len(known_columns(names, schema, settings)) for names in top), default=0)


def known_columns(names: Sequence[str], schema: Schema, settings: Settings) -> set[str]:
    names = names[:MOST_COLUMNS]
    # The names of fleets are also values, and would make a row of the table look like its header.
    matches = _matches(names, as_exported(names, schema), mapping_of(schema, settings))
    return {column for column, _ in matches.values() if " " not in column}


def find_header(
    file: str, top: Sequence[Sequence[str]], schema: Schema, settings: Settings, findings: Findings
) -> Header:
    """The header is the row, among the first, that names the most known columns."""
    scores = [len(known_columns(names, schema, settings)) for names in top]
    filled = [sum(bool(cell.strip()) for cell in names) for names in top]
    if not any(filled):
        raise refusal(file, "is empty", f"Begin the table with the column names {', '.join(schema.required)}.", row=1)
    best = scores.index(max(scores))
    first_full = next(row for row, count in enumerate(filled) if count > 0.6 * max(filled))
    # One known word in a title, or among the values, does not make a header.
    if max(scores) == 0 or (max(scores) == 1 and is_column_names(top[first_full]) and not _is_like(top[best], top)):
        best = first_full
    if not scores[best] and not is_column_names(top[best]):
        fix = f"Begin the table with the column names {', '.join(schema.required)}."
        raise refusal(file, "has no header row", fix, row=1)
    header = match_header(file, top[best], best + 1, schema, settings, findings)
    valued = {at for cells in top[best + 1 :] for at, cell in enumerate(cells) if cell.strip()}
    return replace(header, unnamed=sorted(valued - {at for at, name in enumerate(header.names) if name}))


def _is_like(names: Sequence[str], top: Sequence[Sequence[str]]) -> bool:
    """Whether a row could be the header of these rows: all words, and as wide as most."""
    widths = sorted(width for cells in top if (width := sum(bool(cell.strip()) for cell in cells)))
    return is_column_names(names) and sum(bool(name.strip()) for name in names) >= widths[len(widths) // 2]


def match_header(
    file: str, names: Sequence[str], row: int | None, schema: Schema, settings: Settings, findings: Findings
) -> Header:
    check_size(file, len(names), MOST_COLUMNS, "columns")
    names = [re.sub(r"\s+", " ", name).strip() for name in names]
    schema, mapping, faults_before = as_exported(names, schema), mapping_of(schema, settings), len(findings.faults)
    check_mapping(file, names, schema, mapping, findings)
    findings.stop(faults_before)
    matches = _matches(names, schema, mapping)
    if not matches:
        raise unknown_header(file, names, row, schema, mapping)
    positions = _best_claims(file, names, row, schema, matches, findings)
    ignored = mapped_columns(names, schema, mapping)
    unused = [name for at, name in enumerate(names) if name and at not in positions.values() and at not in ignored]
    is_complete = report_header(file, unused, row, schema, set(positions), mapping, findings)
    return Header(schema, row, names, positions, is_complete)


def _best_claims(
    file: str, names: Sequence[str], row: int | None, schema: Schema, matches: Mapping[int, Match], findings: Findings
) -> dict[str, int]:
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, (column, rank) in sorted(matches.items()):
        claims.setdefault(column, []).append((rank, position))
    positions = {}
    for column, claimants in claims.items():
        (rank, first), *others = sorted(claimants)
        positions[column] = first
        both = listed(quoted(names[position]) for _, position in claimants)
        is_tied = bool(others) and others[0][0] == rank
        if is_tied and column not in schema.other_forms:
            findings.faults.append(InputFault(file, f"is there twice, as {both}", "Keep one.", row, column))
        elif is_tied or (others and rank > 0 and not schema.export):
            cause = f"could be any of {both}, and {quoted(names[first])} is used"
            findings.warn(
                file, cause, f"Name the right one {column}, or map it in [columns.{schema.name}].", row, column
            )
    return positions
