"""A linear model as matrices, and HiGHS's answer to it."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Lp:
    """max offset + profit @ v,  row_lower <= matrix @ v <= row_upper,  0 <= v <= upper

    A row is an equation, or else has no lower side.
    """

    matrix: sp.csc_array
    row_lower: Floats
    row_upper: Floats
    profit: Floats
    upper: Floats
    integer: Bools
    offset: float
    # For the rows that balance or count a fleet's aircraft: the fleet, and the time as a share of the period.
    row_fleet: Ints  # -1 for any other row
    row_phase: Floats

    @classmethod
    def over(cls, profit: Floats, upper: Floats, integer: Bools) -> "Lp":
        """With no rows yet."""
        none = np.zeros(0)
        return cls(sp.csc_array((0, len(profit))), none, none, profit, upper, integer, 0.0, none.astype(np.int64), none)

    def with_rows(
        self, matrix: sp.csr_array, lower: Floats, upper: Floats, fleet_and_phase: tuple[Ints, Floats] | None = None
    ) -> "Lp":
        fleet, phase = fleet_and_phase or (np.full(len(upper), -1), np.zeros(len(upper)))
        return replace(
            self,
            matrix=sp.vstack([self.matrix, matrix.tocsc()], format="csc"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
            row_fleet=np.concatenate([self.row_fleet, fleet]),
            row_phase=np.concatenate([self.row_phase, phase]),
        )

    def with_columns(self, matrix: sp.csc_array, profit: Floats, upper: Floats, *, integer: bool = False) -> "Lp":
        return replace(
            self,
            matrix=sp.hstack([self.matrix, matrix], format="csc"),
            profit=np.concatenate([self.profit, profit]),
            upper=np.concatenate([self.upper, upper]),
            integer=np.concatenate([self.integer, np.full(len(profit), integer)]),
        )

    def part(self, rows: Ints, columns: Ints) -> "Lp":
        matrix, profit = self.matrix[:, columns][rows].tocsc(), self.profit[columns]
        sides = self.row_lower[rows], self.row_upper[rows]
        upper, integer = self.upper[columns], self.integer[columns]
        return Lp(matrix, *sides, profit, upper, integer, self.offset, self.row_fleet[rows], self.row_phase[rows])

    def estimate(self, iterate: "Iterate") -> float:
        """The optimum as the Lagrangian at a nearby iterate has it, which errs far less than the objective there."""
        unmet = (iterate.duals * (self.matrix @ iterate.values - self.row_upper)).sum()
        return self.offset + float((self.profit * iterate.values).sum() - unmet)

    def signed(self, duals: Floats) -> Floats:
        """The duals with the signs that a Lagrangian bound needs: none below 0 on a row with no lower side."""
        return np.where(np.isinf(self.row_lower), np.maximum(duals, 0), duals)


@dataclass(frozen=True, eq=False)
class Iterate:
    """A primal and a dual point, near an LP's optimum."""

    values: Floats
    duals: Floats
    primal_weight: float = 0.0  # the first-order solver's dual step over its primal one, square-rooted; 0 if unknown
    error: float = np.inf

    def resized(self, rows: int, columns: int) -> "Iterate":
        """For an LP that has gained or lost its last rows or columns."""
        if (len(self.duals), len(self.values)) == (rows, columns):
            return self
        values, duals = self.values[:columns], self.duals[:rows]
        values, duals = np.pad(values, (0, columns - len(values))), np.pad(duals, (0, rows - len(duals)))
        return Iterate(values, duals, self.primal_weight)


@dataclass(frozen=True, eq=False)
class Answer:
    values: Floats | None  # None if no feasible point was reached
    duals: Floats | None = None  # of an LP; they may be there even if it was stopped early
    value: float = -np.inf
    bound: float = np.inf  # of a MIP
    finished: bool = False  # solved to its tolerance, or proven infeasible

    @property
    def infeasible(self) -> bool:
        return self.finished and self.values is None
