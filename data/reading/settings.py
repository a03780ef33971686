"""scenario.toml, a workbook's settings sheet and the caller's overrides, as validated settings."""

import datetime
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from pydantic import ValidationError

from fleetplan.data.reading.files.decoding import decode, looks_western
from fleetplan.data.reading.files.sources import Source, locate
from fleetplan.data.reading.files.spellings import simplified
from fleetplan.data.reading.files.workbook import sheet_rows
from fleetplan.data.reading.findings import Findings, quoted, refusal, suggestion
from fleetplan.data.reading.limits import read_bytes
from fleetplan.models.errors import InputFault
from fleetplan.models.reading_settings import TableName
from fleetplan.models.settings import Settings


@dataclass(frozen=True)
class _Given:
    value: object
    file: str
    row: int | None = None


def read_settings(path: Path, overrides: Mapping[str, object] = {}) -> Settings:
    """The scenario's settings, without reading its tables or judging them."""
    findings = Findings()
    settings = gather_settings(locate(path, Findings()), overrides, findings)
    findings.raise_faults()
    return settings


def gather_settings(sources: Mapping[str, Source], overrides: Mapping[str, object], findings: Findings) -> Settings:
    """A faulty setting is reported and takes its default, so that the tables can still be checked."""
    given: dict[str, _Given] = {}
    for name, read in (("settings_sheet", _from_sheet), ("settings", _from_toml)):
        with findings.collecting():
            given |= read(sources[name]) if name in sources else {}
    given |= {key: _Given(value, "settings") for key, value in overrides.items()}
    values = {key: entry.value for key, entry in given.items()}
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        reasons: dict[str, list[str]] = {}
        for detail in error.errors():
            reasons.setdefault(str(detail["loc"][0]), []).append(detail["msg"].removeprefix("Value error, "))
    findings.faults += [_fault(key, given[key], why) for key, why in reasons.items()]
    return Settings.model_validate({key: value for key, value in values.items() if key not in reasons})


def _fault(key: str, given: _Given, reasons: list[str]) -> InputFault:
    if key not in Settings.model_fields:
        advice = "Write its keys at the top level." if isinstance(given.value, dict) else "Correct it or delete it."
        fix = suggestion(key, Settings.model_fields) + advice
        return InputFault(given.file, f"{quoted(key)} is an unknown setting", fix, given.row)
    if key == "columns" and isinstance(given.value, dict):
        tables = ", ".join(get_args(TableName))
        fix = f'Under [columns.TABLE], write lines such as "Von" = "origin". TABLE is one of {tables}.'
        fix += " Other settings go above the first [columns] line."
        return InputFault(given.file, f"columns cannot be {quoted(given.value)}", fix, given.row)
    fix = ", or ".join(reasons).replace("Input should", "It should", 1).replace("Input should be ", "") + "."
    return InputFault(given.file, f"{key} cannot be {quoted(given.value)}", fix, given.row)


def _from_toml(source: Source) -> dict[str, _Given]:
    file = str(source)
    text = decode(file, read_bytes(source.path), None)
    lines = text.content.replace("\xa0", " ").splitlines()
    try:
        values = tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        fix = 'Write a setting a line, with text in straight quotes: horizon = "weekly".'
        if any(above.lstrip().startswith("[columns") for above in lines[: int(line[1]) if line else None]):
            fix = 'Under [columns.TABLE], put both names in straight quotes, and give each once: "Von" = "origin".'
        raise refusal(file, f"is not valid TOML: {error}", fix, int(line[1]) if line else len(lines)) from None
    for row, setting in enumerate(lines if text.code_page_assumed else [], start=1):
        if not looks_western(setting.partition("#")[0]):
            raise refusal(file, "is not UTF-8, and this line is in an unknown encoding", "Save it as UTF-8.", row)
    rows = {re.split(r"[=\].]", line)[0].strip(" \t[\"'"): row for row, line in enumerate(lines, start=1)}
    return {key: _Given(value, file, rows.get(key)) for key, value in values.items()}


def _from_sheet(source: Source) -> dict[str, _Given]:
    """A setting a row: its name, then its value."""
    names = {simplified(name): name for name in Settings.model_fields}
    given = {}
    for row, cells in enumerate(sheet_rows(source.path, source.sheet or ""), start=1):
        filled = [cell.strip() if isinstance(cell, str) else cell for cell in cells if cell not in (None, "")]
        if len(filled) >= 2 and simplified(str(filled[1])) != "value":
            value = filled[1].date() if isinstance(filled[1], datetime.datetime) else filled[1]
            given[names.get(simplified(str(filled[0])), str(filled[0]))] = _Given(value, str(source), row)
    return given
