"""The ways in which planning ends without a plan, each with its exit status."""

from collections.abc import Iterable
from dataclasses import dataclass


class FleetplanError(Exception):
    """A failure that is explained in a planner's words and needs no traceback."""

    exit_status = 1


@dataclass(frozen=True)
class InputFault:
    """One thing wrong with the input. `row` counts as an editor or a spreadsheet does, from 1."""

    file: str
    cause: str
    fix: str = ""
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        return f"{', '.join(filter(None, place))}: {self.cause.rstrip('.')}. {self.fix}".rstrip()


class InputError(FleetplanError):
    """The input cannot be used. `faults` holds every problem that was found."""

    exit_status = 2

    def __init__(self, faults: Iterable[InputFault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(FleetplanError):
    """It is proven that no plan keeps every rule. The message says what would have to give."""

    exit_status = 3


class NoPlanInTimeError(FleetplanError):
    """Time ran out with neither a plan nor a proof that there is none."""

    exit_status = 4


class SolverError(FleetplanError):
    """The solver failed, or gave a plan that the checker refused."""
