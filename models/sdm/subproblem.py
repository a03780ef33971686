"""One station group's best plan at given prices (thesis 3.15-3.22)."""

import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.highs import QUICK, load, run, solve_mip

MIP_SECONDS = 1.0
SUBPROBLEM_OPTIONS = QUICK | {"mip_heuristic_run_rins": False, "mip_heuristic_run_rens": False}


@dataclass(frozen=True, eq=False)
class Priced:
    fleets: Ints | None  # for the group's bundles
    bound: float  # no plan of the group is worth more
    is_best: bool = False


class Subproblem:
    def __init__(self, model: Compiled, rows: Ints, columns: Ints) -> None:
        self.columns = columns[model.lp.upper[columns] > 0]
        self.lp = replace(model.lp.part(rows, self.columns), offset=0.0)
        choices = model.keys["x"][self.columns[self.columns < model.columns["x"].stop]]
        self._fleet = choices % len(model.problem.aircraft)
        self._busy = threading.Lock()
        self._numbers = np.arange(len(self.columns), dtype=np.int32)
        self._relaxed: Any = load(self.lp, integer=False, options={"presolve": "off"})  # keeps its basis

    def price(self, reduced: Floats, known_best: Floats | None, when_fractional: str, clock: Clock) -> Priced:
        """`reduced` and `known_best`, a plan to start from, are by column of the single model."""
        with self._busy:  # a worker that outlasted its round may still be inside HiGHS
            return self._price(reduced[self.columns], known_best, when_fractional, clock)

    def _price(self, profit: Floats, known_best: Floats | None, when_fractional: str, clock: Clock) -> Priced:
        self._relaxed.changeColsCost(len(profit), self._numbers, profit)
        relaxed = run(self._relaxed, clock)
        if relaxed.values is None or not relaxed.finished:
            return Priced(None, relaxed.bound)
        if not self._fractional(relaxed.values).any():
            return Priced(self._fleets(relaxed.values), relaxed.bound, is_best=True)
        if when_fractional != "mip":
            return Priced(self._rounded(relaxed.values, clock) if when_fractional == "round" else None, relaxed.bound)
        start = None if known_best is None else known_best[self.columns]
        whole = solve_mip(
            replace(self.lp, profit=profit), clock.within(MIP_SECONDS), start=start, options=SUBPROBLEM_OPTIONS
        )
        fleets = None if whole.values is None else self._fleets(whole.values)
        return Priced(fleets, min(whole.bound, relaxed.bound), whole.finished)

    def _rounded(self, values: Floats | None, clock: Clock) -> Ints | None:
        """Round up the largest fraction and solve again, until all is whole or nothing is feasible."""
        while values is not None and (fractional := self._fractional(values)).any():
            self._relaxed.changeColBounds(int(np.argmax(values * fractional)), 1.0, 1.0)
            values = run(self._relaxed, clock).values if not clock.expired() else None
        self._relaxed.changeColsBounds(len(self._numbers), self._numbers, np.zeros(len(self._numbers)), self.lp.upper)
        return None if values is None else self._fleets(values)

    def _fractional(self, values: Floats) -> Bools:
        return self.lp.integer & (np.abs(values - np.round(values)) > 1e-6)

    def _fleets(self, values: Floats) -> Ints:
        return np.compress(values[: len(self._fleet)] > 0.5, self._fleet)
