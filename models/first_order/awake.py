"""The part of an LP that can move in the next run of steps. Near an optimum it is a fifth of the whole, or less."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.first_order.saddle import Saddle
from fleetplan.models.first_order.steps import Columns, Point, Rows

STEP_SIZE = 0.998  # of the longest steps that are sure to converge
LEAST_ROW_SIZE = 0.6  # for a row that only settled flights touch
DUST = 1e-9


@dataclass(frozen=True, eq=False)
class Awake:
    saddle: Saddle
    column_numbers: Ints
    is_row_awake: Bools
    columns: Columns
    rows: Rows

    def part_of(self, point: Point) -> Point:
        return Point(point.x[self.column_numbers], point.y[self.is_row_awake])

    def whole(self, before: Point, part: Point) -> Point:
        """A sleeping node's price tilts with its fleet's, and stays between those of its waking neighbours."""
        saddle, is_awake, (x, y) = self.saddle, self.is_row_awake, (before.x.copy(), before.y.copy())
        x[self.column_numbers], y[is_awake] = part
        y = np.where(is_awake, y, y + saddle.tilt @ (y - before.y))
        row = np.arange(len(y))
        earlier = np.maximum.accumulate(np.where(is_awake | ~saddle.continues, row, 0))
        later = np.minimum.accumulate(np.where(is_awake | ~saddle.goes_on, row, len(y))[::-1])[::-1]
        least, most = np.where(is_awake, y, -np.inf)[earlier], np.where(is_awake, y, np.inf)[later]
        return Point(x, np.clip(y, least, most))


def wake(saddle: Saddle, x: Floats, share: Floats, balance: float) -> Awake:
    """The columns with a `share` of a full step and a rival in their group, and the rows that they or others unsettle.

    The steps are Pock and Chambolle's diagonal ones (2011), which converge for any shares.
    """
    lp, is_awake = saddle.lp, share > 0
    grouped, first = slice(len(saddle.group)), saddle.group_start[:-1]
    is_settled = (np.add.reduceat(is_awake[grouped], first) == 1) & (abs(np.add.reduceat(x[grouped], first) - 1) < DUST)
    is_awake[grouped] &= ~is_settled[saddle.group]
    at, right_side = np.flatnonzero(is_awake), lp.row_upper - lp.matrix @ np.where(is_awake, 0, x)
    row_size = saddle.sizes[:, at] @ share[at]
    is_row_awake = (row_size > 0) | (abs(right_side) > DUST) | saddle.is_count
    place = np.concatenate([[0], np.cumsum(is_row_awake)]).astype(np.uint32)
    matrix, group_start = lp.matrix[:, at], np.searchsorted(at, saddle.group_start)
    columns = Columns(
        start=matrix.indptr.astype(np.uint32),
        row=place[matrix.indices],
        entry=matrix.data,
        profit=lp.profit[at],
        upper=lp.upper[at],
        step=STEP_SIZE * share[at] / saddle.column_size[at] / balance,
        group_start=group_start[np.diff(group_start, prepend=-1) > 0].astype(np.uint32),
    )
    rows = Rows(
        right_side=right_side[is_row_awake],
        least_dual=np.where(np.isinf(lp.row_lower[is_row_awake]), 0.0, -np.inf),
        weight=(np.maximum(row_size, LEAST_ROW_SIZE) / saddle.row_share)[is_row_awake] / (STEP_SIZE * balance),
        phase=lp.row_phase[is_row_awake],
        chains=np.column_stack([place[saddle.chains[:, :2]], saddle.chains[:, 2]]),
        count_row=np.where(saddle.count_row >= 0, place[saddle.count_row].astype(np.int64), -1),
    )
    return Awake(saddle, at, is_row_awake, columns, rows)
