"""Which file, or sheet, holds each table of a scenario."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fleetplan.data.reading.files.decoding import marked_encoding
from fleetplan.data.reading.files.delimited import top_rows
from fleetplan.data.reading.files.spellings import as_exported, simplified
from fleetplan.data.reading.files.workbook import sheet_names
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.schemas import FLIGHTS, SCENARIO_TABLES
from fleetplan.data.ssim.records import looks_like_ssim
from fleetplan.models.common.formatting import listed
from fleetplan.models.errors import InputFault

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
OLD_WORKBOOK_SUFFIXES = (".xls", ".xlsb", ".ods")
_SSIM_SUFFIXES = (".ssim", ".sim", ".ssm")
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
_TABLE_SUFFIXES = (*_TEXT_SUFFIXES, ".parquet", *WORKBOOK_SUFFIXES)
_TABLE_OF = {simplified(name): name for name in SCENARIO_TABLES}
_ESSENTIAL = ("flights", "fleets")


@dataclass(frozen=True)
class Source:
    path: Path
    sheet: str | None = None

    def __str__(self) -> str:
        return self.path.name + (f", sheet {self.sheet}" if self.sheet else "")

    @property
    def is_workbook(self) -> bool:
        return self.path.suffix.lower() in WORKBOOK_SUFFIXES

    @property
    def is_ssim(self) -> bool:
        suffix = self.path.suffix.lower()
        return suffix in _SSIM_SUFFIXES or (not self.is_workbook and looks_like_ssim(_opening(self.path)))


def locate(path: Path, findings: Findings) -> dict[str, Source]:
    """The source of each table, and of `settings`, for a folder, a workbook or a schedule with its tables beside it."""
    if not path.exists():
        raise refusal(str(path), "does not exist", "Give a scenario's folder, workbook or schedule file.")
    files = _files_in(path if path.is_dir() else path.parent)
    found = [("settings", Source(file)) for file in files if file.name.lower() == "scenario.toml"]
    if path.is_file() and Source(path).is_workbook:
        found += _sheets(path, findings) or [("flights", Source(path))]
    elif path.is_file() and path.suffix.lower() != ".toml":
        found += [("flights", Source(path))]
    if _lacks(found, *_ESSENTIAL):
        named = _named_files(files, findings)
        found += [(name, source) for name, source in named if _lacks(found, name)]
    if _lacks(found, *_ESSENTIAL):
        found += _unnamed_workbooks(files, found, findings)
    if _lacks(found, "flights"):
        found += [("flights", Source(file)) for file in files if _is_ssim_or_export(file)]
    _record_unused(path, files, [source for _, source in found], findings)
    return _one_each(path, found, findings)


def _record_unused(path: Path, files: list[Path], used: list[Source], findings: Findings) -> None:
    """A workbook or a schedule may lie among unrelated files, so beside it only those named for a table count."""
    for file in files:
        sheets = [source.sheet for source in used if source.path == file]
        is_table = simplified(file.stem) in _TABLE_OF
        if not sheets and (path.is_dir() or is_table):
            findings.begin_reading(file.name, None)
        record_other_sheets(file, sheets, findings)


def record_other_sheets(file: Path, used: Sequence[str | None], findings: Findings) -> None:
    """None among the sheets stands for the whole file."""
    for sheet in sheet_names(file) if used and all(used) else []:
        if sheet not in used:
            findings.begin_reading(str(Source(file, sheet)), None)


def _lacks(found: list[tuple[str, Source]], *names: str) -> bool:
    return not set(names) <= {name for name, _ in found}


def _files_in(folder: Path) -> list[Path]:
    """Without hidden files and the lock files of an open spreadsheet."""
    try:
        return sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")) and not file.is_dir())
    except OSError as error:
        raise refusal(str(folder), f"cannot be read ({error.strerror})", "Check its permissions.") from None


def _table_named(name: str, source: Source, findings: Findings) -> str | None:
    if simplified(name) in _TABLE_OF:
        return _TABLE_OF[simplified(name)]
    for table in difflib.get_close_matches(simplified(name), SCENARIO_TABLES, n=1, cutoff=0.85):
        findings.warn(str(source), f"the name looks like {table}, but is not", "Rename it if it is that table.")
    return None


def _named_files(files: list[Path], findings: Findings) -> list[tuple[str, Source]]:
    found = []
    for file in files:
        if file.suffix.lower() in _TABLE_SUFFIXES and (table := _table_named(file.stem, Source(file), findings)):
            found.append((table, table_source(file, table, findings)))
        elif file.suffix.lower() in _SSIM_SUFFIXES:
            found.append(("flights", Source(file)))
    old = [
        (_TABLE_OF.get(simplified(file.stem), ""), Source(file))
        for file in files
        if file.suffix.lower() in OLD_WORKBOOK_SUFFIXES
    ]
    return found + [(name, source) for name, source in old if name in SCENARIO_TABLES and _lacks(found, name)]


def table_source(file: Path, table: str, findings: Findings) -> Source:
    """The file, or its sheet of that table's name."""
    with findings.collecting():
        for sheet in sheet_names(file) if Source(file).is_workbook else []:
            if _TABLE_OF.get(simplified(sheet), simplified(sheet)) == table:
                return Source(file, sheet)
    return Source(file)


def _sheets(workbook: Path, findings: Findings) -> list[tuple[str, Source]]:
    found = []
    for sheet in sheet_names(workbook):
        source = Source(workbook, sheet)
        if simplified(sheet) in ("settings", "scenario"):
            found.append(("settings_sheet", source))
        elif table := _table_named(sheet, source, findings):
            found.append((table, source))
    return found


def _unnamed_workbooks(
    files: list[Path], found: list[tuple[str, Source]], findings: Findings
) -> list[tuple[str, Source]]:
    """The sheets of each workbook that holds an essential table which no file does."""
    more = []
    for file in files:
        if Source(file).is_workbook and file not in {source.path for _, source in found}:
            with findings.collecting():
                sheets = _sheets(file, findings)
                if any(_lacks(found, name) and not _lacks(sheets, name) for name in _ESSENTIAL):
                    more += sheets
    return more


def _opening(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            start = stream.read(8000)
    except OSError:
        return ""
    return start.decode(marked_encoding(start) or "latin-1", errors="replace").lstrip("\ufeff")


def _is_ssim_or_export(file: Path) -> bool:
    if file.suffix.lower() not in (*_TEXT_SUFFIXES, ""):
        return False
    return Source(file).is_ssim or any(as_exported(names, FLIGHTS).export for names in top_rows(_opening(file), ","))


def _one_each(path: Path, found: list[tuple[str, Source]], findings: Findings) -> dict[str, Source]:
    sources = dict(found)
    for name in sources:
        if len(rivals := [str(source) for other, source in found if other == name]) > 1:
            cause = f"the {name} table is in more than one place: {listed(rivals)}"
            findings.faults.append(InputFault(str(path), cause, "Keep one."))
    for name in _ESSENTIAL:
        if name not in sources:
            forms = f"{name}.csv, {name}.parquet, {name}.xlsx or a sheet named {name}"
            fix = f"Add {forms}{', or an SSIM file' if name == 'flights' else ''}."
            if unused := [reading["source"] for reading in findings.readings if reading["table"] is None]:
                fix += f" These are not named for a table: {listed(unused)}."
            findings.faults.append(InputFault(str(path), f"there is no {name} table", fix))
    return sources
