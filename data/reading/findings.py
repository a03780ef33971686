"""What reading has found so far, so that every problem is reported at once."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.scenario import Reading

ROWS_SPELT_OUT = 20
_LONGEST_QUOTE = 60
_MOST_NAMES_TO_COMPARE = 5000


@dataclass
class Findings:
    faults: list[InputFault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)

    def begin_reading(self, source: str, table: str | None, rows: int = 0) -> Reading:
        """A new entry in the account of how the input was read. `table` is None for a file or sheet not used."""
        self.readings.append(Reading(source=source, table=table, rows=rows, columns={}, notes=[], unused_columns=[]))
        return self.readings[-1]

    def warn(self, file: str, cause: str, fix: str = "", row: int | None = None, column: str | None = None) -> None:
        self.warnings.append(str(InputFault(file, cause, fix, row, column)))

    def reject_rows(self, rows: Sequence[int], fault_at: Callable[[int], InputFault]) -> None:
        """One mistake made in many rows. `fault_at` takes a position in `rows`; past a screenful they are counted."""
        self.faults += [fault_at(position) for position in range(min(len(rows), ROWS_SPELT_OUT))]
        if rest := rows[ROWS_SPELT_OUT:]:
            like = self.faults[-1]
            cause = f"the same problem is in {counted(len(rest), 'more row')}: {listed(rest, most=ROWS_SPELT_OUT)}"
            self.faults.append(InputFault(like.file, cause, row=rest[0], column=like.column))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep the faults of a step that cannot go on, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def stop(self, since: int) -> None:
        """End the step if it has found faults, `since` being how many there were before it."""
        if found := self.faults[since:]:
            del self.faults[since:]
            raise InputError(found)

    def raise_faults(self) -> None:
        if self.faults:
            files = list(dict.fromkeys(fault.file for fault in self.faults))
            # A faulty cell may fail later checks too, but the first says why.
            by_cell: dict[object, InputFault] = {}
            for fault in self.faults:
                by_cell.setdefault(
                    (fault.file, fault.row, fault.column) if fault.row and fault.column else fault, fault
                )
            raise InputError(sorted(by_cell.values(), key=lambda f: (files.index(f.file), f.row or 0)))


def refusal(file: str, cause: str, fix: str, row: int | None = None, column: str | None = None) -> InputError:
    return InputError([InputFault(file, cause, fix, row, column)])


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def suggestion(name: str, known: Iterable[str]) -> str:
    """'Did you mean ...? ', or nothing if no known name is close."""
    spellings = {other.casefold(): other for other in known}
    wanted = name.casefold()[:_LONGEST_QUOTE]
    close = [other for other in spellings if other.lstrip("0") == wanted.lstrip("0")]
    if not close and len(spellings) <= _MOST_NAMES_TO_COMPARE:
        close = difflib.get_close_matches(wanted, spellings, n=1, cutoff=0.75)
    return f"Did you mean {spellings[close[0]]}? " if close else ""
