"""A table of text cells that knows where it came from, so that any check can name the file, row and column."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fleetplan.data.reading.findings import Findings, quoted
from fleetplan.data.reading.schemas import Schema
from fleetplan.models.common.arrays import Bools
from fleetplan.models.common.formatting import counted
from fleetplan.models.errors import InputFault
from fleetplan.models.scenario import Reading
from fleetplan.models.settings import Settings

Wording = str | Callable[[int], str]  # "{}" stands for the cell; a function is given the row number


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` is indexed by row number and holds the known columns that the file has, trimmed."""

    file: str
    schema: Schema
    cells: pd.DataFrame
    stored_numbers: pd.DataFrame
    separator: str
    settings: Settings
    findings: Findings
    reading: Reading
    headers: dict[str, str]  # the name under which the file has each column
    is_complete: bool  # no required column is missing

    def __contains__(self, column: str) -> bool:
        """Whether the column is there and holds anything."""
        return column in self.cells and bool((self.cells[column] != "").any())

    def __getitem__(self, column: str) -> "pd.Series[str]":
        return self.cells[column] if column in self.cells else pd.Series("", index=self.cells.index, dtype="str")

    def is_stored_number(self, column: str) -> "pd.Series[bool]":
        if column not in self.stored_numbers:
            return pd.Series(False, index=self.cells.index)
        return self.stored_numbers[column].reindex(self.cells.index)

    def only(self, wanted: "pd.Series[bool]") -> "Table":
        return replace(self, cells=self.cells[wanted])

    def having(self, **columns: "pd.Series[str]") -> "Table":
        return replace(self, cells=self.cells.assign(**columns))

    def header(self, column: str) -> str:
        """The file's name for a column, quoted."""
        return quoted(self.headers.get(column, column))

    def note(self, sentence: str) -> None:
        """Tell, in the account of the reading, what was derived or assumed."""
        if sentence not in self.reading["notes"]:
            self.reading["notes"].append(sentence)

    def renamed(self, old: str, new: str) -> "Table":
        """The column `old`, whose values show that it is `new`."""
        self.reading["columns"][self.headers[old]] = new
        headers = self.headers | {new: self.headers[old]}
        return replace(
            self, cells=self.cells.drop(columns=new, errors="ignore").rename(columns={old: new}), headers=headers
        )

    def without(self, *columns: str, because: str = "") -> "Table":
        """Leave known columns unused, and record that. A reason is given in a warning."""
        present = [column for column in columns if column in self.cells]
        for column in present:
            if self.reading["columns"].pop(self.headers.get(column, ""), None):
                self.reading["unused_columns"].append(self.headers[column])
            if because and column in self:
                self.findings.warn(self.file, f"the column {self.header(column)} is ignored, since {because}")
        return replace(self, cells=self.cells.drop(columns=present))

    def on_trial(self) -> "Table":
        """The table with findings of its own, to learn whether a column can be read without reporting it."""
        return replace(self, findings=Findings())

    def reject(self, column: str, wrong: "pd.Series[bool] | Bools", cause: Wording, fix: Wording) -> None:
        rows = self._rows(wrong)
        self.findings.reject_rows(rows, lambda position: self._fault(column, rows[position], cause, fix))

    def reject_once(self, column: str, wrong: "pd.Series[bool] | Bools", cause: Wording, fix: Wording) -> None:
        """One fault, for rows that are all mended in one place, such as a setting."""
        self.findings.faults += self._first_of(column, wrong, cause, fix)

    def warn(self, column: str, doubtful: "pd.Series[bool] | Bools", cause: Wording, fix: Wording) -> None:
        """One warning, for the first of the rows."""
        self.findings.warnings += map(str, self._first_of(column, doubtful, cause, fix))

    def require(self, column: str) -> None:
        """An absent column has been reported once already, with the header."""
        if column in self.cells and column not in self and len(self.cells) > 1:
            self.reject_once(column, self[column] == "", "the cell is blank", "Fill in the column.")
        elif column in self.cells:
            self.reject(column, self[column] == "", "the cell is blank", "Fill it in, or delete the row.")

    def _first_of(
        self, column: str, marked: "pd.Series[bool] | Bools", cause: Wording, fix: Wording
    ) -> list[InputFault]:
        if not (rows := self._rows(marked)):
            return []
        fault = self._fault(column, rows[0], cause, fix)
        more = f" (and {counted(len(rows) - 1, 'more row')})" if len(rows) > 1 else ""
        return [replace(fault, cause=fault.cause + more)]

    def _rows(self, marked: "pd.Series[bool] | Bools") -> list[int]:
        rows = marked.index if isinstance(marked, pd.Series) else self.cells.index
        return [int(row) for row in rows[np.asarray(marked, dtype=bool)].unique()]

    def _fault(self, column: str, row: int, cause: Wording, fix: Wording) -> InputFault:
        cell = quoted(self[column].loc[row])
        cause, fix = (text.replace("{}", cell) if isinstance(text, str) else text(row) for text in (cause, fix))
        return InputFault(self.file, cause, fix, row, column)
