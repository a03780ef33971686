"""The compiled inner loop: reflected Halpern steps of the primal-dual method."""

from typing import NamedTuple

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.common.jit import compiled, inner


class Columns(NamedTuple):
    """A `Columnwise` matrix, and what else each column has."""

    start: np.ndarray
    row: np.ndarray
    entry: Floats
    profit: Floats
    upper: Floats
    step: Floats
    group_start: np.ndarray  # the columns of a group are adjacent, and sum to 1


class Rows(NamedTuple):
    right_side: Floats
    least_dual: Floats
    weight: Floats  # 1 / step
    phase: Floats
    chains: np.ndarray  # by timeline: first row, end, and fleet. A timeline's prices may only rise
    count_row: np.ndarray  # by fleet; -1 if there is none


class Point(NamedTuple):
    x: Floats
    y: Floats


@inner
def take_steps(columns: Columns, rows: Rows, anchor: Point, count: int) -> Point:
    """Each step is a plain one, reflected and drawn a little back to the anchor. The last plain one is returned."""
    x_anchor, y_anchor = anchor
    x, y, x_next, y_next = x_anchor.copy(), y_anchor.copy(), x_anchor.copy(), y_anchor.copy()
    start, row, entry, right_side = columns.start, columns.row, columns.entry, rows.right_side
    excess = np.empty_like(y)
    for step in range(count):
        pull = 1.0 / (step + 2)
        _primal_step(columns, x, y, x_next)
        for i in range(len(y)):
            excess[i] = -right_side[i]
        for j in range(len(x)):
            reflected = 2 * x_next[j] - x[j]
            x[j] = (1 - pull) * reflected + pull * x_anchor[j]
            for k in range(start[j], start[j + 1]):
                excess[row[k]] += entry[k] * reflected
        dual_step(rows, y, excess, y_next)
        for i in range(len(y)):
            y[i] = (1 - pull) * (2 * y_next[i] - y[i]) + pull * y_anchor[i]
    return Point(x_next, y_next)


@inner
def _primal_step(columns: Columns, x: Floats, y: Floats, x_next: Floats) -> None:
    start, row, entry, profit, upper, step, group_start = columns
    for j in range(len(x)):
        reduced = profit[j]
        for k in range(start[j], start[j + 1]):
            reduced -= entry[k] * y[row[k]]
        x_next[j] = x[j] + step[j] * reduced
    for group in range(len(group_start) - 1):
        first, end = group_start[group], group_start[group + 1]
        level = -np.inf
        while True:  # Michelot's method: raise the level until what stands above it sums to 1
            total, steps = -1.0, 0.0
            for j in range(first, end):
                is_above = x_next[j] > level * step[j]
                total, steps = total + is_above * x_next[j], steps + is_above * step[j]
            if not total / steps > level:
                break
            level = total / steps
        for j in range(first, end):
            x_next[j] -= level * step[j]
    for j in range(len(x)):
        x_next[j] = min(max(x_next[j], 0.0), upper[j])


@compiled
def dual_step(rows: Rows, y: Floats, excess: Floats, y_next: Floats) -> None:
    """Pool neighbouring nodes until each timeline's prices rise, and tilt them by the change in an aircraft's price."""
    _, least_dual, weight, phase, chains, count_row = rows
    for i in range(len(y)):
        y_next[i] = max(y[i] + excess[i] / weight[i], least_dual[i])
    pools, ends = np.empty((len(y), 3)), np.empty(len(y), np.uint32)  # weight, price and phase
    # Slope and curvature are those of the dual objective, as a fleet's aircraft get dearer by the minute.
    slope, curvature, top = np.zeros(len(count_row)), np.zeros(len(count_row)), 0
    for chain in range(len(chains)):
        bottom, fleet, moment, square = top, chains[chain, 2], 0.0, 0.0
        for i in range(chains[chain, 0], chains[chain, 1]):
            mass, price, time = weight[i], weight[i] * y_next[i], weight[i] * phase[i]
            moment, square = moment - time * y[i], square + time * phase[i]
            while top > bottom and pools[top - 1, 1] * mass > price * pools[top - 1, 0]:
                top -= 1
                mass, price, time = mass + pools[top, 0], price + pools[top, 1], time + pools[top, 2]
            pools[top, 0], pools[top, 1], pools[top, 2], ends[top] = mass, price, time, i + 1
            top += 1
        for pool in range(bottom, top):
            mass, price, time = pools[pool, 0], pools[pool, 1], pools[pool, 2]
            pools[pool, 1], pools[pool, 2] = price / mass, time / mass
            moment, square = moment + time * price / mass, square - time * time / mass
        slope[fleet] += moment
        curvature[fleet] += square
    rise = np.zeros(len(count_row))
    for counted in range(len(count_row)):
        row = count_row[counted]
        if row >= 0:
            rise[counted] = max((excess[row] + slope[counted]) / (weight[row] + curvature[counted]), -y[row])
            y_next[row] = y[row] + rise[counted]
    at = 0
    for chain in range(len(chains)):
        for node in range(chains[chain, 0], chains[chain, 1]):
            y_next[node] = pools[at, 1] + rise[chains[chain, 2]] * pools[at, 2]
            at += node + 1 == ends[at]
