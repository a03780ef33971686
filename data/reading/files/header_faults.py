"""What to say of a header whose names are unknown, or that lacks a column."""

import difflib
import re
from collections.abc import Mapping, Sequence

from fleetplan.data.reading.files.mapping import block_to_fill_in, mapping_of
from fleetplan.data.reading.files.spellings import fleet_columns, match, simplified, spellings
from fleetplan.data.reading.findings import Findings, quoted, refusal
from fleetplan.data.reading.schemas import Schema
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import listed
from fleetplan.models.errors import InputError, InputFault


def is_column_names(cells: Sequence[str]) -> bool:
    """A row of values nearly always has a number, a time or a date in it."""
    return not any(re.fullmatch(r"[\d\s.,:/+-]*\d[\d\s.,:/+-]*", cell) for cell in cells)


def unknown_header(
    file: str, names: Sequence[str], row: int | None, schema: Schema, mapping: Mapping[str, str]
) -> InputError:
    names = [name for name in names if name]
    cause = f"the header's names are not known: {listed(map(quoted, names), most=15)}"
    return refusal(file, cause, "Say " + _how_to_map(schema, list(schema.required), names, mapping), row)


def how_to_add(table: Table, column: str) -> str:
    """The fix for a column that proves to be needed once the table has been read."""
    unused, mapping = table.reading["unused_columns"], mapping_of(table.schema, table.settings)
    return "Add the column." + (" Or say " + _how_to_map(table.schema, [column], unused, mapping) if unused else "")


def _how_to_map(schema: Schema, wanted: Sequence[str], unused: Sequence[str], mapping: Mapping[str, str]) -> str:
    likely = {name: column for column, name in _lookalikes(unused, schema, wanted).items()}
    named = ["legs (or leg_1, leg_2 and so on)" if column == "legs" else column for column in wanted]
    others = f" and any of {listed(schema.optional, most=20)}" if len(unused) > len(wanted) and schema.optional else ""
    where = schema.mapped_in + (f" (in place of its [columns.{schema.name}])" if mapping else "")
    return (
        f"which column is which with these lines {where}, filling in {', '.join(named)}{others}; "
        f'"" leaves a column unused:\n{block_to_fill_in(schema, mapping, unused, likely)}'
    )


def report_header(
    file: str,
    unused: Sequence[str],
    row: int | None,
    schema: Schema,
    present: set[str],
    mapping: Mapping[str, str],
    findings: Findings,
) -> bool:
    """One fault for the required columns that are missing, and warnings of unused ones that seem to matter."""
    absent = [column for column in schema.required | schema.optional if column not in present]
    lookalikes = _lookalikes([name for name in unused if not match(name, schema)], schema, absent)
    missing = [column for column in absent if _is_missed(column, schema, present, column in lookalikes)]
    if missing:
        findings.faults.append(_missing(file, row, schema, missing, unused, lookalikes, mapping))
    if not schema.export:
        fix = f'If it matters, map it under [columns.{schema.name}] {schema.mapped_in}; "" there leaves it unused.'
        for column, name in lookalikes.items():
            findings.warn(file, f"the column {quoted(name)} is ignored, but looks like {column}", fix, row)
        for name in unused:
            if name not in lookalikes.values() and re.search(schema.telling_words or "$^", name.casefold()):
                findings.warn(file, f"the column {quoted(name)} is ignored, though it may bear on the plan", fix, row)
    return not missing


def _is_missed(column: str, schema: Schema, present: set[str], has_lookalike: bool) -> bool:
    if column not in schema.required or (column == "fleet" and present & fleet_columns(schema).keys()):
        return False
    if column not in schema.stand_ins:
        return True
    stand_ins = schema.stand_ins[column].split()
    return not present.intersection(stand_ins) if stand_ins else has_lookalike and "flight_number" not in present


def _missing(
    file: str,
    row: int | None,
    schema: Schema,
    missing: Sequence[str],
    unused: Sequence[str],
    lookalikes: Mapping[str, str],
    mapping: Mapping[str, str],
) -> InputFault:
    if len(missing) == 1:
        cause, column = "this required column is missing", missing[0]
        fix = f"Rename {quoted(lookalikes[column])} if that is it." if column in lookalikes else "Add it."
    else:
        cause, column, fix = f"the required columns {', '.join(missing)} are missing", None, "Add them."
    if unused:
        cause += f", and these names are not known: {listed(map(quoted, unused), most=15)}"
        fix += " Or say " + _how_to_map(schema, missing, unused, mapping)
    return InputFault(file, cause, fix, row, column)


def _lookalikes(unknown: Sequence[str], schema: Schema, columns: Sequence[str]) -> dict[str, str]:
    """For each of the columns, an unknown name that is close to it."""
    absent = {name: column for name, (column, _) in spellings(schema).items() if column in columns}
    own_names = [simplified(column) for column in columns]
    found: dict[str, list[str]] = {}
    for name in unknown:
        stem = simplified(re.sub(r"[(\[].*", "", name))
        close = [stem] if stem in absent else difflib.get_close_matches(stem, own_names, n=1, cutoff=0.75)
        for spelling in close or difflib.get_close_matches(stem, absent, n=1, cutoff=0.9):
            found.setdefault(absent[spelling], []).append(name)
    # Several names like legs are a column for each leg, and renaming one of them would lose the others.
    return {column: names[-1] for column, names in found.items() if column != "legs" or len(names) == 1}
