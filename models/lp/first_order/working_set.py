"""The working set: the columns that can move in the next run of steps, and their rows.

Near an optimum it holds a fifth of the columns, or less.
"""

from typing import NamedTuple

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.columnwise import Columnwise
from fleetplan.models.common.jit import inner
from fleetplan.models.lp.first_order.steps import Columns, Rows
from fleetplan.models.lp.parameters import FirstOrderParameters

ROUNDING = 1e-9


class Structure(NamedTuple):
    """A saddle-point problem as compiled code takes it. Its steps and weights are for a primal weight of 1."""

    columns: Columns
    rows: Rows
    offset: float
    sizes: Columnwise  # of the entries, once prices tilt
    continues: Bools  # by row, as are the rest: a ground arc leads to it from the row before
    is_count: Bools
    tilts_with: Ints  # the row that counts its fleet, if it is a node; else -1


@inner
def step_shares(whole: Structure, x: Floats, cost: Floats, drift: Floats, near: float, idle_share: float) -> Floats:
    """By column: a full step if it is in use or `near` to it, a short one if its reduced cost could drift that far.

    One that is alone in its group gets none.
    """
    share, group_start = np.zeros(len(x)), whole.columns.group_start
    for j in range(len(x)):
        is_active = x[j] > 0 or cost[j] <= near or drift[j] == np.inf
        share[j] = 1.0 if is_active else idle_share * (cost[j] <= near + drift[j])
    for group in range(len(group_start) - 1):
        moving, total, last = 0, 0.0, group_start[group]
        for j in range(group_start[group], group_start[group + 1]):
            total += x[j]
            if share[j] > 0:
                moving, last = moving + 1, j
        if moving == 1 and abs(total - 1) < ROUNDING:
            share[last] = 0
    return share


@inner
def working_rows(
    whole: Structure, x: Floats, share: Floats, primal_weight: float, tuning: FirstOrderParameters
) -> tuple[Rows, Bools, np.ndarray]:
    """The rows that moving columns touch, and unmet ones; which those are; and each row's place among them.

    The steps are Pock and Chambolle's diagonal ones (2011), which converge for any shares.
    """
    columns, rows, count = whole.columns, whole.rows, len(whole.is_count)
    side, size = rows.right_side.copy(), np.zeros(count)
    for j in range(len(x)):
        if share[j] > 0:
            for k in range(whole.sizes.start[j], whole.sizes.start[j + 1]):
                size[whole.sizes.row[k]] += whole.sizes.entry[k] * share[j]
        elif x[j]:
            for k in range(columns.start[j], columns.start[j + 1]):
                side[columns.row[k]] -= columns.entry[k] * x[j]
    has_row, place, at = np.empty(count, np.bool_), np.empty(count + 1, np.uint32), 0
    least, phase, chains, count_row = np.zeros(count), np.zeros(count), rows.chains.copy(), rows.count_row.copy()
    for i in range(count):
        has_row[i], place[i] = size[i] > 0 or abs(side[i]) > ROUNDING or whole.is_count[i], at
        if has_row[i]:
            side[at], least[at], phase[at] = side[i], rows.least_dual[i], rows.phase[i]
            size[at] = max(size[i], tuning.least_row_size) * rows.weight[i] / primal_weight
            at += 1
    place[count] = at
    for chain in range(len(chains)):
        chains[chain, 0], chains[chain, 1] = place[chains[chain, 0]], place[chains[chain, 1]]
    for fleet in range(len(count_row)):
        if count_row[fleet] >= 0:
            count_row[fleet] = place[count_row[fleet]]
    return Rows(side[:at], least[:at], size[:at], phase[:at], chains, count_row), has_row, place


@inner
def working_columns(whole: Columns, share: Floats, place: np.ndarray, primal_weight: float) -> tuple[Columns, Ints]:
    """Those with a share of a step, and their numbers."""
    count, entries = 0, 0
    for j in range(len(share)):
        if share[j] > 0:
            count, entries = count + 1, entries + int(whole.start[j + 1] - whole.start[j])
    start, row, entry = np.empty(count + 1, np.uint32), np.empty(entries, np.uint32), np.zeros(entries)
    profit, upper, step, numbers = np.zeros(count), np.zeros(count), np.zeros(count), np.empty(count, np.int64)
    before, at, filled = np.empty(len(share) + 1, np.uint32), 0, 0
    for j in range(len(share)):
        before[j] = at
        if share[j] > 0:
            start[at], numbers[at], profit[at], upper[at] = filled, j, whole.profit[j], whole.upper[j]
            step[at], at = whole.step[j] * share[j] / primal_weight, at + 1
            for k in range(whole.start[j], whole.start[j + 1]):
                row[filled], entry[filled], filled = place[whole.row[k]], whole.entry[k], filled + 1
    start[count], before[len(share)] = filled, count
    group_start, groups = np.empty(len(whole.group_start), np.uint32), 0
    for first in whole.group_start:
        if not groups or before[first] > group_start[groups - 1]:
            group_start[groups], groups = before[first], groups + 1
    return Columns(start, row, entry, profit, upper, step, group_start[:groups]), numbers


@inner
def follow_prices(whole: Structure, has_row: Bools, y: Floats, before: Floats) -> None:
    """The price of a node outside the set follows its fleet's, and stays between those of its neighbours inside."""
    least = -np.inf
    for i in range(len(y)):
        least = y[i] if has_row[i] else least if whole.continues[i] else -np.inf
        count = whole.tilts_with[i]
        if count >= 0 and not has_row[i]:
            y[i] += whole.rows.phase[i] * (y[count] - before[count])
        y[i] = max(y[i], least)
    most = np.inf
    for i in range(len(y) - 1, -1, -1):
        y[i] = y[i] if has_row[i] else min(y[i], most)
        most = np.inf if not whole.continues[i] else y[i] if has_row[i] else most
