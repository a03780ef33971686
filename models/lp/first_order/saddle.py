"""An LP in saddle-point form:  max over x in X  min over y in Y  of  c x - y (A x - b).

X and Y take over the rows and columns for which a projection is cheap.
A row that only says "choose one" becomes a projection of its columns onto a simplex. A ground arc only says that an
aircraft's price may not fall along a timeline, so it becomes a projection of the prices. Either way a whole run of
neighbours is settled in one step, where a plain first-order method passes a change along one at a time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.lp.first_order.steps import Point
from fleetplan.models.lp.parameters import FIRST_ORDER
from fleetplan.models.lp.program import Iterate, Lp


@dataclass(frozen=True, eq=False)
class Saddle:
    whole: Lp
    lp: Lp  # the rows and columns that are left. Those of a group come first, and are adjacent
    rows: Ints  # of the whole
    columns: Ints
    group_rows: Ints  # of the whole
    group_start: Ints  # by group, and the end of the last
    ground_arcs: Ints  # columns of the whole
    continues: Bools  # by row: a ground arc leads to it from the row before

    @cached_property
    def group(self) -> Ints:
        """By grouped column."""
        return np.repeat(np.arange(len(self.group_rows)), np.diff(self.group_start))

    @cached_property
    def goes_on(self) -> Bools:
        """By row: a ground arc leads from it to the next."""
        return np.roll(self.continues, -1)

    @cached_property
    def is_count(self) -> Bools:
        is_count: Bools = (self.lp.row_fleet >= 0) & np.isinf(self.lp.row_lower)
        return is_count

    @cached_property
    def count_row(self) -> Ints:
        """By fleet, and last for the rows of no fleet: the row that counts its aircraft, or -1."""
        count_row = np.full(self.lp.row_fleet.max(initial=0) + 2, -1)
        count_row[self.lp.row_fleet[self.is_count]] = np.flatnonzero(self.is_count)
        return count_row

    @cached_property
    def on_timeline(self) -> Bools:
        on_timeline: Bools = ((self.lp.row_fleet >= 0) & ~self.is_count) | self.continues | self.goes_on
        return on_timeline

    @cached_property
    def chains(self) -> np.ndarray:
        """By timeline: first row, end, and fleet."""
        first, last = (np.flatnonzero(self.on_timeline & ~joined) for joined in (self.continues, self.goes_on))
        return np.column_stack([first, last + 1, self.lp.row_fleet[first] % len(self.count_row)]).astype(np.uint32)

    @cached_property
    def tilt(self) -> sp.csr_array:
        """Rows x rows: what each node's price gains when its fleet's aircraft cost one more.

        An aircraft that is dearer for the whole period is dearer by the minute. Left to find that out from the flights
        that cross the counting line, the prices would take thousands of steps.
        """
        count_row = self.count_row[self.lp.row_fleet]
        nodes = np.flatnonzero(self.on_timeline & (count_row >= 0))
        return sp.csr_array((self.lp.row_phase[nodes], (nodes, count_row[nodes])), shape=(len(self.rows),) * 2)

    @cached_property
    def sizes(self) -> sp.csc_array:
        """Of the matrix's entries, once prices tilt: a count's entry is then the column's time in use."""
        return sp.csc_array(abs(self.lp.matrix + self.tilt.T @ self.lp.matrix))

    @cached_property
    def row_share(self) -> Floats:
        time_in_use = (self.is_count @ self.sizes)[self.lp.integer]
        return np.where(
            self.is_count, FIRST_ORDER.count_share / max(time_in_use.sum() / max(len(time_in_use), 1), 1e-3), 1.0
        )

    @cached_property
    def column_size(self) -> Floats:
        size: Floats = np.maximum(self.row_share @ self.sizes, 1)
        return size

    def best_in_group(self, by_column: Floats) -> Floats:
        best: Floats = np.maximum.reduceat(by_column[: self.group_start[-1]], self.group_start[:-1])
        return best

    def reduced_costs(self, duals: Floats) -> Floats:
        """By column: what one more of it would lose, against the best of its group if it has one."""
        cost: Floats = self.lp.matrix.T @ duals - self.lp.profit
        cost[: len(self.group)] += self.best_in_group(-cost)[self.group]
        return cost

    def point(self, start: Iterate | None) -> Point:
        if start is None:
            return Point(np.zeros(len(self.columns)), np.zeros(len(self.rows)))
        return Point(np.clip(start.values[self.columns], 0, self.lp.upper), self.lp.signed(start.duals[self.rows]))

    def iterate(self, point: Point, primal_weight: float, error: float) -> Iterate:
        """The point in the whole LP's rows and columns."""
        values, duals = np.zeros(len(self.whole.profit)), np.zeros(len(self.whole.row_upper))
        values[self.columns], duals[self.rows] = point
        duals[self.group_rows] = self.best_in_group(self.lp.profit - self.lp.matrix.T @ point.y)
        inflow = self.lp.matrix @ point.x - self.lp.row_upper
        before = np.cumsum(inflow) - inflow
        is_pooled = self.continues & (point.y == np.roll(point.y, 1))  # an arc along which the price rises is empty
        first = np.maximum.accumulate(np.where(is_pooled, 0, np.arange(len(inflow))))
        values[self.ground_arcs] = (before - before[first])[self.continues].clip(0)
        return Iterate(values, duals, primal_weight, error)


def build_saddle(lp: Lp) -> Saddle:
    lp.matrix.sort_indices()
    ground_arcs, heads = _ground_arcs(lp)
    continues = np.zeros(len(lp.row_upper), dtype=bool)
    continues[heads] = True
    by_row = lp.matrix.tocsr()
    group_rows = _choose_one_rows(lp, by_row, ~continues & ~np.roll(continues, -1) & (lp.row_fleet < 0))
    groups = by_row[group_rows]
    rows, is_alone = np.delete(np.arange(len(continues)), group_rows), np.ones(len(lp.profit), dtype=bool)
    is_alone[ground_arcs] = is_alone[groups.indices] = False
    columns = np.concatenate([groups.indices, np.flatnonzero(is_alone)])
    group_start = groups.indptr.astype(np.int64)
    return Saddle(lp, lp.part(rows, columns), rows, columns, group_rows, group_start, ground_arcs, continues[rows])


def _ground_arcs(lp: Lp) -> tuple[Ints, Ints]:
    """The free columns that only carry aircraft from one row to the next, and the rows that they lead to."""
    matrix, is_equality = lp.matrix, np.isfinite(lp.row_lower)
    columns = np.flatnonzero((np.diff(matrix.indptr) == 2) & (lp.profit == 0) & np.isinf(lp.upper))
    at = matrix.indptr[columns]
    tail, head = matrix.indices[at], matrix.indices[at + 1]
    carries = (head == tail + 1) & (matrix.data[at] == -1) & (matrix.data[at + 1] == 1)
    carries &= is_equality[tail] & is_equality[head] & (lp.row_fleet[tail] == lp.row_fleet[head])
    heads, first = np.unique(head[carries], return_index=True)
    return columns[carries][first], heads


def _choose_one_rows(lp: Lp, by_row: sp.csr_array, among: Bools) -> Ints:
    """The rows that make their columns sum to 1, but for those that share a column."""
    rows = np.flatnonzero(among & (lp.row_lower == 1) & (np.diff(by_row.indptr) > 0))
    part = by_row[rows]
    is_odd = (part.data != 1) | (np.bincount(part.indices)[part.indices] > 1) | (lp.upper[part.indices] < 1)
    return rows[~np.logical_or.reduceat(is_odd, part.indptr[:-1])]
