"""One station group's best column at given prices (thesis 3.15-3.22)."""

import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.variables import taken
from fleetplan.models.lp.highs import QUICK, load, run, solve_mip
from fleetplan.models.sdm.parameters import GENERATION

SUBPROBLEM_OPTIONS = QUICK | {"mip_heuristic_run_rins": False, "mip_heuristic_run_rens": False}


@dataclass(frozen=True, eq=False)
class Priced:
    options: Ints | None  # for the group's bundles
    bound: float  # no column of the group is worth more
    is_best: bool = False


class Subproblem:
    def __init__(self, model: Model, rows: Ints, variables: Ints) -> None:
        self.variables = variables[model.lp.upper[variables] > 0]
        self.lp = replace(model.lp.part(rows, self.variables), offset=0.0)
        self._options = self.variables[self.variables < model.columns[taken].stop]
        self._busy = threading.Lock()
        self._numbers = np.arange(len(self.variables), dtype=np.int32)
        self._relaxed: Any = load(self.lp, integer=False, options={"presolve": "off"})  # keeps its basis

    def price(self, reduced: Floats, known_best: Floats | None, when_fractional: str, clock: Clock) -> Priced:
        """`reduced` and `known_best`, a column to start from, are by variable of the single model."""
        with self._busy:  # a worker that outlasted its round may still be inside HiGHS
            return self._price(reduced[self.variables], known_best, when_fractional, clock)

    def _price(self, profit: Floats, known_best: Floats | None, when_fractional: str, clock: Clock) -> Priced:
        self._relaxed.changeColsCost(len(profit), self._numbers, profit)
        relaxed = run(self._relaxed, clock)
        if relaxed.values is None or not relaxed.finished:
            return Priced(None, relaxed.bound)
        if not self._fractional(relaxed.values).any():
            return Priced(self._chosen(relaxed.values), relaxed.bound, is_best=True)
        if when_fractional != "mip":
            return Priced(self._rounded(relaxed.values, clock) if when_fractional == "round" else None, relaxed.bound)
        start = None if known_best is None else known_best[self.variables]
        whole = solve_mip(
            replace(self.lp, profit=profit),
            clock.within(GENERATION.subproblem_seconds),
            start=start,
            options=SUBPROBLEM_OPTIONS,
        )
        options = None if whole.values is None else self._chosen(whole.values)
        return Priced(options, min(whole.bound, relaxed.bound), whole.finished)

    def _rounded(self, values: Floats | None, clock: Clock) -> Ints | None:
        """Round up the largest fraction and solve again, until all is whole or nothing is feasible."""
        while values is not None and (fractional := self._fractional(values)).any():
            self._relaxed.changeColBounds(int(np.argmax(values * fractional)), 1.0, 1.0)
            values = run(self._relaxed, clock).values if not clock.expired() else None
        self._relaxed.changeColsBounds(len(self._numbers), self._numbers, np.zeros(len(self._numbers)), self.lp.upper)
        return None if values is None else self._chosen(values)

    def _fractional(self, values: Floats) -> Bools:
        return self.lp.integer & (np.abs(values - np.round(values)) > 1e-6)

    def _chosen(self, values: Floats) -> Ints:
        return np.compress(values[: len(self._options)] > 0.5, self._options)
