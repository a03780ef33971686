"""The objects that the Python API hands out. They are made by its functions, not by callers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fleetplan.models.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from fleetplan.models import scenario as model


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scenario that `load` has read and validated."""

    path: Path
    _tables: model.Scenario = field(repr=False)

    @property
    def settings(self) -> Settings:
        return self._tables.settings

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._tables.warnings

    @property
    def reading(self) -> tuple[Mapping[str, Any], ...]:
        """How each file and sheet was read, and what was not used, as in summary.json."""
        return self._tables.reading


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A checked and valued plan. `summary` is summary.json, and `tables` holds the run's tables by name."""

    summary: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]

    @property
    def assignment(self) -> pd.DataFrame:
        """A row a flight, beginning flight_id, fleet."""
        return self.tables["assignment"]

    @property
    def status(self) -> str:
        """One of optimal, feasible and, from `evaluate` only, infeasible."""
        return str(self.summary["status"])

    @property
    def profit(self) -> float:
        return float(self.summary["profit"])

    @property
    def bound(self) -> float | None:
        """No plan earns more. None if nothing is proven."""
        bound: float | None = self.summary["bound"]
        return bound

    @property
    def gap(self) -> float | None:
        """How far below the bound the profit is, as a share of the profit."""
        gap: float | None = self.summary["gap"]
        return gap

    @property
    def faults(self) -> tuple[str, ...]:
        """The rules that the plan breaks."""
        return tuple(self.summary["faults"])

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, profit={self.profit}, bound={self.bound}, gap={self.gap})"
