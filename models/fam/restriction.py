"""The model with some options ruled out, shrunk to what is still open."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.columnwise import as_matrix, columnwise, places, rearranged
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.rules import balance
from fleetplan.models.fam.shrinking import binding_ground_arcs, can_bind, merged_prices
from fleetplan.models.fam.variables import ground, taken, type_present
from fleetplan.models.lp.program import Lp


@dataclass(frozen=True, eq=False)
class Restriction:
    model: Model
    lp: Lp
    columns: Ints  # of the full model
    settled: Floats  # the full model's variables that are no longer open; 0 elsewhere
    place: Ints  # by row of the full model: the row that it is part of, or -1
    arrivals: Floats  # by node: of open options
    departures: Floats

    def whole(self, values: Floats) -> Floats:
        """An answer in the full model's columns, with the ground arcs that were merged away worked out again."""
        point, lines = self._placed(values), self.model.problem.timelines
        standing, inflow = point[self.model.columns[ground]], lines.inflow @ point[self.model.columns[taken]]
        before = np.cumsum(inflow) - inflow
        standing[:] = before + (standing - before)[lines.first][lines.timeline]
        return point

    def _placed(self, values: Floats) -> Floats:
        point = self.settled.copy()
        point[self.columns] = values[: len(self.columns)]
        return point

    def plan(self, values: Floats) -> Ints:
        return self.model.problem.options.best(self._placed(values)[self.model.columns[taken]])

    def whole_duals(self, duals: Floats) -> Floats:
        return np.append(duals[: len(self.lp.row_upper)], 0.0)[self.place]

    def shrunk_duals(self, duals: Floats) -> Floats:
        rows, first_node = len(self.lp.row_upper), self.model.rows(balance).start
        return merged_prices(duals, self.place, rows, self.arrivals, self.departures, first_node)


def restrict(model: Model, allowed: Bools, *, elastic: bool = False, present: Bools | bool = False) -> Restriction:
    """Keep the `allowed` options, of which each bundle needs one. `elastic` opens the slack.

    The types that are `present` (stations x types) count against the stations' limits, whether they come or not.
    """
    problem, lp, at = model.problem, model.lp, model.columns
    types, lines, is_open = problem.types, problem.timelines, problem.options.undecided(allowed)
    upper, profit, settled = lp.upper.copy(), lp.profit.copy(), np.zeros(len(lp.profit))
    settled[at[taken]], upper[at[taken]] = allowed & ~is_open, is_open
    if types.is_counted.any():
        possible, certain = types.seen(allowed) | present, types.certain(allowed) | present
        if not types.is_priced:  # where all that could come may come, there is nothing to decide
            certain |= possible & (possible.sum(axis=1) <= types.limit)[:, None]
        settled[at[type_present]], upper[at[type_present]] = certain[types.pairs], (possible & ~certain)[types.pairs]
    if elastic:
        upper[model.is_slack], profit = np.inf, profit - model.slack_price
    brought, arrivals, departures = lp.matrix @ settled, lines.arrivals @ is_open, lines.departures @ is_open
    binding = binding_ground_arcs(lines.opens, arrivals, departures, brought[model.rows(balance)])
    upper[at[ground]] = np.where(binding, np.inf, 0)
    if model.closed is not None:
        binding |= model.closed
        upper[at[ground]][model.closed] = 0

    is_first = np.ones(len(brought), dtype=bool)
    is_first[model.rows(balance)] = binding  # a node joins the one before it when the arc between them goes
    merged, first, columns = np.cumsum(is_first) - 1, np.flatnonzero(is_first), np.flatnonzero(upper)
    matrix, upper = rearranged(columnwise(lp.matrix), columns, merged), upper[columns]
    row_upper = np.bincount(merged, lp.row_upper - brought).astype(float, copy=False)
    is_equality = np.isfinite(lp.row_lower[first])
    is_kept = can_bind(matrix, upper, row_upper, is_equality)
    place, rows = places(is_kept), np.flatnonzero(is_kept)
    shrunk = Lp(
        matrix=as_matrix(rearranged(matrix, np.arange(len(columns)), place), len(rows)),
        row_lower=np.where(is_equality, row_upper, -np.inf)[rows],
        row_upper=row_upper[rows],
        profit=profit[columns],
        upper=upper,
        integer=lp.integer[columns],
        offset=lp.offset + float(lp.profit @ settled),
        row_fleet=lp.row_fleet[first[rows]],
        row_phase=(np.bincount(merged, lp.row_phase) / np.bincount(merged))[rows],
    )
    return Restriction(model, shrunk, columns, settled, place[merged], arrivals, departures)
