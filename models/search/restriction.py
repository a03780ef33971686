"""The model with some choices ruled out, shrunk to what is still open."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.graphs import membership
from fleetplan.models.problem import Problem
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.lp import Lp


@dataclass(frozen=True, eq=False)
class Restriction:
    model: Compiled
    lp: Lp
    columns: Ints  # of the full model
    settled: Floats  # the full model's variables that are no longer open; 0 elsewhere
    merging: sp.csr_array  # rows x the full model's rows
    is_open: Bools  # bundles x fleets

    def whole(self, values: Floats) -> Floats:
        """An answer in the full model's columns, with the ground arcs that were merged away worked out again."""
        point, lines = self._placed(values), self.model.problem.timelines
        ground = point[self.model.columns["ground"]]
        inflow = lines.inflow @ self.model.by_choice(point).ravel()
        before = np.cumsum(inflow) - inflow
        ground[:] = before + (ground - before)[lines.first][lines.timeline]
        return point

    def weights(self, values: Floats) -> Floats:
        """Bundles x fleets."""
        return self.model.by_choice(self._placed(values))

    def _placed(self, values: Floats) -> Floats:
        point = self.settled.copy()
        point[self.columns] = values[: len(self.columns)]
        return point

    def plan(self, values: Floats) -> Ints:
        plan: Ints = self.weights(values).argmax(axis=1)
        return plan

    def whole_duals(self, duals: Floats) -> Floats:
        whole: Floats = self.merging.T @ duals[: self.merging.shape[0]]
        return whole

    def shrunk_duals(self, duals: Floats) -> Floats:
        """A merged node takes the price between its arrivals and its departures, at which none of them gains."""
        lines, open_choices = self.model.problem.timelines, self.is_open.ravel().astype(float)
        net, moved = lines.inflow @ open_choices, lines.movements @ open_choices
        rank, nodes = np.zeros(len(duals)), np.arange(1, len(net) + 1)
        rank[self.model.rows["balance"]] = np.where(moved + net > 0, 2 + nodes, (moved > 0) * (1 + 1 / nodes))
        merged, first = self.merging.indices, self.merging.indptr[:-1]
        is_chosen = rank[merged] == np.repeat(np.maximum.reduceat(rank[merged], first), np.diff(self.merging.indptr))
        shrunk: Floats = duals[np.maximum.reduceat(merged * is_chosen, first)]
        return shrunk


def restrict(model: Compiled, allowed: Bools, *, elastic: bool = False) -> Restriction:
    """Keep the `allowed` choices (bundles x fleets), of which each bundle needs one. `elastic` opens the slack."""
    problem, lp, at = model.problem, model.lp, model.columns
    decided = allowed & (allowed.sum(axis=1, keepdims=True) == 1)
    upper, profit, settled = lp.upper.copy(), lp.profit.copy(), np.zeros(len(lp.profit))
    settled[at["x"]], upper[at["x"]] = decided[problem.legal], (allowed & ~decided)[problem.legal]
    if len(model.keys["w"]):
        possible, certain = problem.types_seen(allowed), _certain_types(problem, allowed)
        if not problem.money.per_station_type:  # where all that could come may come, there is nothing to decide
            certain |= possible & (possible.sum(axis=1) <= problem.limit)[:, None]
        settled[at["w"]], upper[at["w"]] = (of.ravel()[model.keys["w"]] for of in (certain, possible & ~certain))
    if elastic:
        upper[model.is_slack], profit = np.inf, profit - model.slack_price
    brought = lp.matrix @ settled
    binding = _binding_ground_arcs(model, allowed & ~decided, brought[model.rows["balance"]])
    upper[at["ground"]] = np.where(binding, np.inf, 0)
    if model.closed is not None:
        binding |= model.closed
        upper[at["ground"]][model.closed] = 0

    row_of = np.ones(len(brought), dtype=np.int64)
    row_of[model.rows["balance"]] = binding  # a node joins the one before it when the arc between them goes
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
    return Restriction(model, shrunk, columns, settled, merging[rows], allowed & ~decided)


def open_choices(allowed: Bools) -> int:
    """The size of what is left to decide."""
    counts = allowed.sum(axis=1)
    return int(counts[counts > 1].sum())


def within_limits(problem: Problem, allowed: Bools) -> Bools:
    """`allowed` less the choices that would bring one type too many to a station. A bundle may be left with none."""
    if problem.soft_limits or np.isinf(problem.limit).all():
        return allowed
    while True:
        certain = _certain_types(problem, allowed)
        room = (problem.limit - certain.sum(axis=1))[:, None]
        barred = (~certain & (room <= 0)) | (room < 0)
        # Where one type serves a whole station, it must be able to fly every bundle there.
        barred |= (problem.limit == 1)[:, None] & (problem.visits @ (allowed @ problem.types.T == 0) > 0)
        narrowed: Bools = allowed & (problem.visits.T @ barred == 0)[:, problem.type_of]
        if narrowed.sum() == allowed.sum() or not narrowed.any(axis=1).all():
            return narrowed
        allowed = narrowed


def keeping_types(problem: Problem, choices: Bools, freed: Bools) -> Bools:
    """The legal choices that bring no type beyond those of `choices` to a station that minds, unless it is `freed`."""
    freed = problem.visits @ (freed @ problem.visits == 0) == 0  # and so is one whose bundles all touch a freed one
    barred = ~problem.types_seen(choices) & (problem.minds_types & ~freed)[:, None]
    allowed: Bools = problem.legal & (problem.visits.T @ barred == 0)[:, problem.type_of]
    return allowed


def _certain_types(problem: Problem, allowed: Bools) -> Bools:
    """Stations x types: whether some bundle there has no other type left."""
    open_types = allowed @ problem.types.T > 0
    certain: Bools = problem.visits @ (open_types & (open_types.sum(axis=1, keepdims=True) == 1)) > 0
    return certain


def _binding_ground_arcs(model: Compiled, undecided: Bools, settled_inflow: Floats) -> Bools:
    """Node aggregation again: the ground arcs that could run short although their neighbours do not."""
    lines = model.problem.timelines
    if not len(settled_inflow):
        return lines.opens
    open_choices = undecided.ravel().astype(float)
    net, moved = lines.inflow @ open_choices, lines.movements @ open_choices
    # Along a run of arcs between which nothing is open, only the emptiest matters.
    level = np.cumsum(settled_inflow) - settled_inflow
    starts_run = lines.opens | np.roll(moved > 0, 1)
    run, starts = np.cumsum(starts_run) - 1, np.flatnonzero(starts_run)
    emptiest = np.flatnonzero(level == np.minimum.reduceat(level, starts)[run])
    arcs = emptiest[np.diff(run[emptiest], prepend=-1) > 0]
    # An arc is covered by the one before if the nodes between can only add aircraft, and by the next if only take.
    most, least = (np.add.reduceat(settled_inflow + (net + sign * moved) / 2, arcs) for sign in (1, -1))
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
