"""The model with some options ruled out, shrunk to what is still open."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.rules import balance
from fleetplan.models.fam.timelines import Timelines
from fleetplan.models.fam.variables import ground, taken, type_present
from fleetplan.models.lp.program import Lp


@dataclass(frozen=True, eq=False)
class Restriction:
    model: Model
    lp: Lp
    columns: Ints  # of the full model
    settled: Floats  # the full model's variables that are no longer open; 0 elsewhere
    merging: sp.csr_array  # rows x the full model's rows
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
        whole: Floats = self.merging.T @ duals[: self.merging.shape[0]]
        return whole

    def shrunk_duals(self, duals: Floats) -> Floats:
        """A merged node takes the price between its arrivals and its departures, at which none of them gains."""
        rank, nodes = np.zeros(len(duals)), np.arange(1, len(self.arrivals) + 1)
        rank[self.model.rows(balance)] = np.where(self.arrivals > 0, 2 + nodes, (self.departures > 0) * (1 + 1 / nodes))
        merged, first = self.merging.indices, self.merging.indptr[:-1]
        is_chosen = rank[merged] == np.repeat(np.maximum.reduceat(rank[merged], first), np.diff(self.merging.indptr))
        shrunk: Floats = duals[np.maximum.reduceat(merged * is_chosen, first)]
        return shrunk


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
    binding = _binding_ground_arcs(lines, arrivals, departures, brought[model.rows(balance)])
    upper[at[ground]] = np.where(binding, np.inf, 0)
    if model.closed is not None:
        binding |= model.closed
        upper[at[ground]][model.closed] = 0

    row_of = np.ones(len(brought), dtype=np.int64)
    row_of[model.rows(balance)] = binding  # a node joins the one before it when the arc between them goes
    merging = membership(np.cumsum(row_of) - 1, int(row_of.sum()))
    columns = np.flatnonzero(upper)
    matrix = sp.csr_array(merging @ lp.matrix[:, columns])
    matrix.eliminate_zeros()
    row_upper = merging @ (lp.row_upper - brought)
    is_equality = merging @ np.isfinite(lp.row_lower) > 0
    rows = np.flatnonzero(_can_bind(matrix, row_upper, is_equality, upper[columns]))
    shrunk = Lp(
        matrix=sp.csc_array(matrix[rows]),
        row_lower=np.where(is_equality, row_upper, -np.inf)[rows],
        row_upper=row_upper[rows],
        profit=profit[columns],
        upper=upper[columns],
        integer=lp.integer[columns],
        offset=lp.offset + float(lp.profit @ settled),
        row_fleet=lp.row_fleet[row_of > 0][rows],
        row_phase=(merging @ lp.row_phase / np.diff(merging.indptr))[rows],
    )
    return Restriction(model, shrunk, columns, settled, merging[rows], arrivals, departures)


def _binding_ground_arcs(lines: Timelines, arrivals: Floats, departures: Floats, settled_inflow: Floats) -> Bools:
    """Node aggregation again: the ground arcs that could run short although their neighbours do not."""
    if not len(settled_inflow):
        return lines.opens
    # Along a run of arcs between which nothing is open, only the emptiest matters.
    level = np.cumsum(settled_inflow) - settled_inflow
    starts_run = lines.opens | np.roll(arrivals + departures > 0, 1)
    run, starts = np.cumsum(starts_run) - 1, np.flatnonzero(starts_run)
    emptiest = np.flatnonzero(level == np.minimum.reduceat(level, starts)[run])
    arcs = emptiest[np.diff(run[emptiest], prepend=-1) > 0]
    # An arc is covered by the one before if the nodes between can only add aircraft, and by the next if only take.
    most, least = (np.add.reduceat(settled_inflow + change, arcs) for change in (arrivals, -departures))
    has_next = np.append(np.diff(lines.timeline[arcs]) == 0, False)
    covered = (has_next & (most <= 0)) | np.roll(has_next & (least >= 0), 1)
    binding = lines.opens.copy()
    binding[arcs[~covered]] = True
    return binding


def _can_bind(matrix: sp.csr_array, right_side: Floats, is_equality: Bools, upper: Floats) -> Bools:
    is_empty = np.diff(matrix.indptr) == 0
    greatest = matrix.maximum(0) @ np.minimum(upper, 1e9)
    can_bind: Bools = np.where(is_equality, ~is_empty | (right_side != 0), greatest > right_side)
    return can_bind
