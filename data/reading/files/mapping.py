"""The `columns` setting, which says what the names in a header mean."""

import json
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from fleetplan.data.reading.files.spellings import match, simplified
from fleetplan.data.reading.findings import Findings, quoted, suggestion
from fleetplan.data.reading.schemas import Schema
from fleetplan.models.errors import InputFault
from fleetplan.models.settings import Settings

_MOST_LINES = 60


def mapping_of(schema: Schema, settings: Settings) -> Mapping[str, str]:
    return next((names for table, names in (settings.columns or {}).items() if table == schema.name), {})


def mapped_columns(names: Sequence[str], schema: Schema, mapping: Mapping[str, str]) -> dict[int, str]:
    """By position in the header, the column that the mapping gives a name, or "" to leave it unused."""
    return {
        position: column for entry in mapping.items() for position, column in _resolved(names, schema, *entry).items()
    }


def _resolved(names: Sequence[str], schema: Schema, key: str, value: str) -> dict[int, str]:
    """An entry is `header = column`, and is also understood the other way round."""
    for header, wanted in ((key, value), (value, key)):
        column = match(wanted, schema)
        if header.strip() and (column or not wanted) and (positions := _positions(names, header)):
            return dict.fromkeys(positions, column[0] if column else "")
    return {}


def _positions(names: Sequence[str], header: str) -> list[int]:
    for form in (lambda name: unicodedata.normalize("NFKC", name).strip(), simplified):
        if form(header) and (found := [at for at, name in enumerate(names) if form(name) == form(header)]):
            return found
    return []


def check_mapping(
    file: str, names: Sequence[str], schema: Schema, mapping: Mapping[str, str], findings: Findings
) -> None:
    """A name that the file lacks is no fault, since an export may leave out an optional column."""
    for key, value in mapping.items():
        if not value or _resolved(names, schema, key, value):
            continue
        if key in Settings.model_fields and not match(key, schema) and not _positions(names, key):
            cause = f"the setting {key} is under [columns.{schema.name}]"
            findings.faults.append(InputFault("scenario.toml", cause, "Move it above the first [columns] line."))
        elif match(value, schema) or (match(key, schema) and not _positions(names, key)):
            header = key if match(value, schema) else value
            cause = f"has no column {quoted(header)}, which [columns.{schema.name}] names"
            findings.warn(file, cause, suggestion(header, names))
        else:
            cause = f"[columns.{schema.name}] maps {quoted(key)} to {quoted(value)}, which is no column of that table"
            fix = f"{suggestion(value, schema.columns)}Use one of {', '.join(schema.columns)}."
            findings.faults.append(InputFault(file, cause, fix))


def block_to_fill_in(
    schema: Schema, mapping: Mapping[str, str], headers: Iterable[str], likely: Mapping[str, str]
) -> str:
    """The lines for scenario.toml: what it says already, and each unknown header with its `likely` column, if any."""
    entries = {**mapping, **{header: likely.get(header, "") for header in list(headers)[:_MOST_LINES]}}
    lines = [f"{_toml_text(header)} = {_toml_text(column)}" for header, column in entries.items()]
    return "\n".join([f"[columns.{schema.name}]", *lines])


def _toml_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
