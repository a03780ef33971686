"""One run of steps from an anchor, and all that is worked out between runs.

It is one compiled call, so that a worker holds the interpreter lock only a few times for each LP.
"""

from typing import NamedTuple

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.jit import compiled, inner
from fleetplan.models.lp.first_order.steps import Columns, Point, Rows, dual_step, take_steps
from fleetplan.models.lp.first_order.working_set import (
    Structure,
    follow_prices,
    step_shares,
    working_columns,
    working_rows,
)
from fleetplan.models.lp.parameters import FirstOrderParameters


class State(NamedTuple):
    x: Floats
    y: Floats
    cost: Floats  # reduced, by column
    drift: Floats  # of those in the last run


@compiled
def run(
    whole: Structure, state: State, primal_weight: float, length: int, tuning: FirstOrderParameters
) -> tuple[float, float]:
    """Move `state` on, and return the next primal weight and the error."""
    x, y, cost, drift = state
    share = step_shares(whole, x, cost, drift, tuning.near_reduced_cost * primal_weight, tuning.idle_step_share)
    rows, has_row, place = working_rows(whole, x, share, primal_weight, tuning)
    columns, numbers = working_columns(whole.columns, share, place, primal_weight)
    anchor, before = Point(np.zeros(len(numbers)), _part(y, has_row)), y.copy()
    for at in range(len(numbers)):
        anchor.x[at] = x[numbers[at]]
    found, primal, dual = take_steps(columns, rows, anchor, length), 0.0, 0.0
    for at in range(len(numbers)):
        x[numbers[at]], primal = found.x[at], primal + (found.x[at] - anchor.x[at]) ** 2 / columns.step[at]
    for i in range(len(y)):
        if has_row[i]:
            y[i] = found.y[place[i]]
            move, count = y[i] - before[i], whole.tilts_with[i]
            if count >= 0:
                move -= whole.rows.phase[i] * (found.y[place[count]] - before[count])
            dual += move**2 * rows.weight[place[i]]
    follow_prices(whole, has_row, y, before)
    now = reduced_costs(whole.columns, y)
    for j in range(len(x)):
        cost[j], drift[j] = now[j], abs(now[j] - cost[j])
    if min(primal, dual) > 1e-18 * primal_weight:  # the side that moved further, in its own steps, gets longer ones
        most = tuning.most_weight_change
        primal_weight *= min(max((dual / primal) ** (tuning.weight_smoothing / 2), 1 / most), most)
    return primal_weight, _error(whole, state, rows, has_row, tuning)


@compiled
def reduced_costs(columns: Columns, y: Floats) -> Floats:
    """By column: what one more of it would lose, against the best of its group if it has one."""
    start, row, entry, profit, _, _, group_start = columns
    cost = np.zeros(len(profit))
    for j in range(len(cost)):
        total = -profit[j]
        for k in range(start[j], start[j + 1]):
            total += entry[k] * y[row[k]]
        cost[j] = total
    for group in range(len(group_start) - 1):
        least = np.inf
        for j in range(group_start[group], group_start[group + 1]):
            least = min(least, cost[j])
        for j in range(group_start[group], group_start[group + 1]):
            cost[j] -= least
    return cost


@inner
def _error(whole: Structure, state: State, rows: Rows, has_row: Bools, tuning: FirstOrderParameters) -> float:
    """The worse of the typical row's violation, in aircraft, and the relative duality gap."""
    (x, y, cost, _), columns = state, whole.columns
    excess, value, gap = np.zeros(len(y)), whole.offset, 0.0
    for i in range(len(y)):
        excess[i] = -whole.rows.right_side[i]
    for j in range(len(x)):
        gap += cost[j] * x[j] if cost[j] > 0 else -cost[j] * min(columns.upper[j] - x[j], 1.0)
        if x[j]:
            value += columns.profit[j] * x[j]
            for k in range(columns.start[j], columns.start[j + 1]):
                excess[columns.row[k]] += columns.entry[k] * x[j]
    # What the ground arcs cannot carry is what would move the prices.
    prices, stepped, uncounted = _part(y, has_row), np.zeros(len(rows.weight)), rows.count_row.copy()
    for fleet in range(len(uncounted)):
        uncounted[fleet] = -1
    untilted = Rows(rows.right_side, rows.least_dual, rows.weight, rows.phase, rows.chains, uncounted)
    dual_step(untilted, prices, _part(excess, has_row), stepped)
    priced, squares = 0.0, 0.0
    for i in range(len(prices)):
        unmet = (stepped[i] - prices[i]) * rows.weight[i]
        priced, squares = priced + prices[i] * unmet, squares + unmet * unmet
    violation = (squares / (len(y) + 1)) ** 0.5 / tuning.violation_scale
    return float(max(violation, (gap + abs(priced)) / (1 + abs(value))))


@inner
def _part(values: Floats, is_in: Bools) -> Floats:
    part, count = np.zeros(len(values)), 0
    for i in range(len(values)):
        part[count] = values[i]
        count += is_in[i]
    return part[:count]
