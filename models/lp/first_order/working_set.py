"""The working set: the columns that can move in the next run of steps, and their rows.

Near an optimum it holds a fifth of the columns, or less.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.lp.first_order.saddle import Saddle
from fleetplan.models.lp.first_order.steps import Columns, Point, Rows
from fleetplan.models.lp.parameters import FIRST_ORDER

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class WorkingSet:
    saddle: Saddle
    column_numbers: Ints
    has_row: Bools
    columns: Columns
    rows: Rows

    def part_of(self, point: Point) -> Point:
        return Point(point.x[self.column_numbers], point.y[self.has_row])

    def whole(self, before: Point, part: Point) -> Point:
        """The price of a node outside the set follows its fleet's, and stays between those of its neighbours inside."""
        saddle, is_in, (x, y) = self.saddle, self.has_row, (before.x.copy(), before.y.copy())
        x[self.column_numbers], y[is_in] = part
        y = np.where(is_in, y, y + saddle.tilt @ (y - before.y))
        row = np.arange(len(y))
        earlier = np.maximum.accumulate(np.where(is_in | ~saddle.continues, row, 0))
        later = np.minimum.accumulate(np.where(is_in | ~saddle.goes_on, row, len(y))[::-1])[::-1]
        least, most = np.where(is_in, y, -np.inf)[earlier], np.where(is_in, y, np.inf)[later]
        return Point(x, np.clip(y, least, most))


def working_set(saddle: Saddle, x: Floats, share: Floats, primal_weight: float) -> WorkingSet:
    """The columns with a `share` of a full step and another such in their group, their rows, and unmet rows.

    The steps are Pock and Chambolle's diagonal ones (2011), which converge for any shares.
    """
    lp, is_in = saddle.lp, share > 0
    grouped, first = slice(len(saddle.group)), saddle.group_start[:-1]
    is_settled = (np.add.reduceat(is_in[grouped], first) == 1) & (
        abs(np.add.reduceat(x[grouped], first) - 1) < ROUNDING
    )
    is_in[grouped] &= ~is_settled[saddle.group]
    at, right_side = np.flatnonzero(is_in), lp.row_upper - lp.matrix @ np.where(is_in, 0, x)
    row_size = saddle.sizes[:, at] @ share[at]
    has_row = (row_size > 0) | (abs(right_side) > ROUNDING) | saddle.is_count
    place = np.concatenate([[0], np.cumsum(has_row)]).astype(np.uint32)
    matrix, group_start = lp.matrix[:, at], np.searchsorted(at, saddle.group_start)
    columns = Columns(
        start=matrix.indptr.astype(np.uint32),
        row=place[matrix.indices],
        entry=matrix.data,
        profit=lp.profit[at],
        upper=lp.upper[at],
        step=FIRST_ORDER.step_size * share[at] / saddle.column_size[at] / primal_weight,
        group_start=group_start[np.diff(group_start, prepend=-1) > 0].astype(np.uint32),
    )
    rows = Rows(
        right_side=right_side[has_row],
        least_dual=np.where(np.isinf(lp.row_lower[has_row]), 0.0, -np.inf),
        weight=(np.maximum(row_size, FIRST_ORDER.least_row_size) / saddle.row_share)[has_row]
        / (FIRST_ORDER.step_size * primal_weight),
        phase=lp.row_phase[has_row],
        chains=np.column_stack([place[saddle.chains[:, :2]], saddle.chains[:, 2]]),
        count_row=np.where(saddle.count_row >= 0, place[saddle.count_row].astype(np.int64), -1),
    )
    return WorkingSet(saddle, at, has_row, columns, rows)
