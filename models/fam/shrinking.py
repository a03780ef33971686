"""The compiled parts of a restriction: which nodes merge, which rows can bind, and the prices of merged nodes."""

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.columnwise import Columnwise
from fleetplan.models.common.jit import compiled


@compiled
def binding_ground_arcs(opens: Bools, arrivals: Floats, departures: Floats, settled_inflow: Floats) -> Bools:
    """Node aggregation again: the ground arcs that could run short although their neighbours do not."""
    # Along a run of arcs between which nothing is open, only the emptiest matters.
    binding, level, lowest, emptiest = opens.copy(), 0.0, 0.0, 0
    for node in range(len(opens)):
        starts_run = opens[node] or arrivals[node - 1] + departures[node - 1] > 0
        if starts_run or level < lowest:
            binding[emptiest] &= starts_run
            binding[node], emptiest, lowest = True, node, level
        level += settled_inflow[node]
    # An arc is covered by the one before if the nodes between can only add aircraft, and by the next if only take.
    before, most, least = -1, 0.0, 0.0
    for node in range(len(opens)):
        before = -1 if opens[node] else before
        if binding[node]:
            if before >= 0:
                binding[before] &= most > 0
                binding[node] = least < 0
            before, most, least = node, 0.0, 0.0
        most, least = most + settled_inflow[node] + arrivals[node], least + settled_inflow[node] - departures[node]
    for node in range(len(opens)):
        binding[node] |= opens[node]
    return binding


@compiled
def can_bind(matrix: Columnwise, upper: Floats, right_side: Floats, is_equality: Bools) -> Bools:
    greatest, binds = np.zeros(len(right_side)), is_equality.copy()
    for i in range(len(binds)):
        binds[i] = right_side[i] != 0
    for j in range(len(upper)):
        for k in range(matrix.start[j], matrix.start[j + 1]):
            binds[matrix.row[k]] = True
            greatest[matrix.row[k]] += max(matrix.entry[k], 0.0) * min(upper[j], 1e9)
    for i in range(len(binds)):
        binds[i] = binds[i] if is_equality[i] else greatest[i] > right_side[i]
    return binds


@compiled
def merged_prices(duals: Floats, place: Ints, rows: int, arrivals: Floats, departures: Floats, first: int) -> Floats:
    """A merged node takes the price between its arrivals and its departures, at which none of them gains.

    That is the price of its last node with an arrival, or else its first with a departure. Nodes begin at row `first`.
    """
    prices, is_settled = np.zeros(rows), np.zeros(rows)
    for i in range(len(duals)):
        is_node = first <= i < first + len(arrivals)
        arrives, leaves = is_node and arrivals[i - first] > 0, is_node and departures[i - first] > 0
        if place[i] >= 0 and (arrives or not is_settled[place[i]]):
            prices[place[i]], is_settled[place[i]] = duals[i], arrives or leaves
    return prices
