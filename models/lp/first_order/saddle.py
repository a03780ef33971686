"""An LP in saddle-point form:  max over x in X  min over y in Y  of  c x - y (A x - b).

X and Y take over the rows and columns for which a projection is cheap.
A row that only says "choose one" becomes a projection of its columns onto a simplex. A ground arc only says that an
aircraft's price may not fall along a timeline, so it becomes a projection of the prices. Either way a whole run of
neighbours is settled in one step, where a plain first-order method passes a change along one at a time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.columnwise import Columnwise, as_matrix, columnwise, places, rearranged
from fleetplan.models.common.jit import compiled
from fleetplan.models.lp.first_order.steps import Columns, Point, Rows
from fleetplan.models.lp.first_order.working_set import Structure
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
    def tilts_with(self) -> Ints:
        """By node: the row that counts its fleet. The node's price gains its phase when those aircraft cost one more.

        An aircraft that is dearer for the whole period is dearer by the minute. Left to find that out from the flights
        that cross the counting line, the prices would take thousands of steps.
        """
        return np.where(self.on_timeline, self.count_row[self.lp.row_fleet], -1)

    def structure(self) -> Structure:
        lp, step_size = self.lp, FIRST_ORDER.step_size
        matrix = columnwise(lp.matrix)
        sizes = _tilted_sizes(matrix, self.tilts_with, lp.row_phase)
        by_row = as_matrix(sizes, len(self.rows)).T
        time_in_use = (by_row @ self.is_count)[lp.integer]
        usual_time = max(time_in_use.sum() / max(len(time_in_use), 1), 1e-3)
        row_share = np.where(self.is_count, FIRST_ORDER.count_share / usual_time, 1.0)
        step = step_size / np.maximum(by_row @ row_share, 1)
        least_dual = np.where(np.isinf(lp.row_lower), 0.0, -np.inf)
        return Structure(
            Columns(*matrix, lp.profit, lp.upper, step, self.group_start.astype(np.uint32)),
            Rows(lp.row_upper, least_dual, 1 / (row_share * step_size), lp.row_phase, self.chains, self.count_row),
            *(float(lp.offset), sizes, self.continues, self.is_count, self.tilts_with),
        )

    def best_in_group(self, by_column: Floats) -> Floats:
        best: Floats = np.maximum.reduceat(by_column[: self.group_start[-1]], self.group_start[:-1])
        return best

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
    matrix, is_alone = columnwise(lp.matrix), np.ones(len(lp.profit), dtype=bool)
    arc = _ground_arcs(matrix, lp.profit, lp.upper, np.isfinite(lp.row_lower), lp.row_fleet)
    ground_arcs, continues = arc[arc >= 0], arc >= 0
    may_group = ~continues & ~np.roll(continues, -1) & (lp.row_fleet < 0) & (lp.row_lower == 1)
    group = _choose_one_rows(matrix, lp.upper, may_group)
    grouped, size = np.flatnonzero(group >= 0), np.bincount(group + 1, minlength=len(continues) + 1)[1:]
    is_alone[ground_arcs] = is_alone[grouped] = False
    columns = np.concatenate([grouped[np.argsort(group[grouped], kind="stable")], np.flatnonzero(is_alone)])
    rows, group_rows = np.flatnonzero(size == 0), np.flatnonzero(size)
    left = Lp(
        as_matrix(rearranged(matrix, columns, places(size == 0)), len(rows)),
        *(lp.row_lower[rows], lp.row_upper[rows], lp.profit[columns], lp.upper[columns], lp.integer[columns]),
        *(lp.offset, lp.row_fleet[rows], lp.row_phase[rows]),
    )
    group_start = np.append(0, np.cumsum(size[group_rows]))
    return Saddle(lp, left, rows, columns, group_rows, group_start, ground_arcs, continues[rows])


@compiled
def _ground_arcs(matrix: Columnwise, profit: Floats, upper: Floats, is_equality: Bools, fleet: Ints) -> Ints:
    """By row: a free column that only carries aircraft to it from the row before, or -1."""
    arc = np.full(len(fleet), -1)
    for j in range(len(profit)):
        at = np.int64(matrix.start[j])
        if matrix.start[j + 1] == at + 2 and profit[j] == 0 and upper[j] == np.inf:
            tail, head = matrix.row[at], matrix.row[at + 1]
            carries = head == tail + 1 and matrix.entry[at] == -1 and matrix.entry[at + 1] == 1
            if carries and is_equality[tail] and is_equality[head] and fleet[tail] == fleet[head] and arc[head] < 0:
                arc[head] = j
    return arc


@compiled
def _choose_one_rows(matrix: Columnwise, upper: Floats, among: Bools) -> Ints:
    """By column: the row that makes it and its like sum to 1, or -1. Rows that share a column are left out."""
    group, is_plain = np.full(len(upper), -1), among.copy()
    for j in range(len(upper)):
        for k in range(matrix.start[j], matrix.start[j + 1]):
            if among[matrix.row[k]]:
                is_plain[matrix.row[k]] &= matrix.entry[k] == 1 and upper[j] >= 1 and group[j] < 0
                if group[j] >= 0:
                    is_plain[group[j]] = False
                group[j] = matrix.row[k]
    for j in range(len(upper)):
        group[j] = group[j] if group[j] >= 0 and is_plain[group[j]] else -1
    return group


@compiled
def _tilted_sizes(matrix: Columnwise, tilts_with: Ints, phase: Floats) -> Columnwise:
    """The sizes of the entries once prices tilt: a count's entry is then the column's time in use."""
    most, filled = 2 * len(matrix.row), 0
    start, row, entry = matrix.start.copy(), np.empty(most, np.uint32), np.empty(most, np.float64)
    held_at = np.full(len(phase), -1)  # by row: where its latest entry is
    for j in range(len(start) - 1):
        start[j], first = filled, filled
        for k in range(matrix.start[j], matrix.start[j + 1]):
            i = np.int64(matrix.row[k])
            for to, value in ((i, matrix.entry[k]), (tilts_with[i], phase[i] * matrix.entry[k])):
                if to >= 0 and held_at[to] < first:
                    row[filled], entry[filled], held_at[to], filled = to, value, filled, filled + 1
                elif to >= 0:
                    entry[held_at[to]] += value
    start[-1] = filled
    for k in range(filled):
        entry[k] = abs(entry[k])
    return Columnwise(start, row[:filled], entry[:filled])
