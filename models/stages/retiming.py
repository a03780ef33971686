"""Moving a flight only where it pays: with its fleets fixed, a plan gives up every move that it can do without."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import incidence
from fleetplan.models.fam.blocks import Rows
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.problem import Problem
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.fam.rules import plane_count
from fleetplan.models.fam.variables import taken
from fleetplan.models.lp.highs import solve_mip
from fleetplan.models.revenue.connections import Connections
from fleetplan.models.stages.parameters import TIME


def with_fewest_moves(model: Model, plan: Ints, connections: Connections | None = None) -> Ints:
    """The fewest moves, then the shortest. It pays for no more aircraft, and breaks none of `connections` anew."""
    problem, options = model.problem, model.problem.options
    if not options.shift[plan].any():
        return plan
    fleet, shift = options.fleet[plan][options.bundle], options.shift[plan][options.bundle]
    allowed = (options.fleet == fleet) & (options.shift * shift >= 0) & (abs(options.shift) <= abs(shift))
    if connections is not None:
        model = model.with_rule(lambda _: _connections_kept(problem, plan, allowed, connections))
    point, count = model.point(plan), model.rows(plane_count)
    profit, upper = np.zeros(len(point)), model.lp.row_upper.copy()
    profit[model.columns[taken]] = -1.0 * (options.shift != 0) - abs(options.shift) / (10 * options.shift.max())
    upper[count] = np.where(problem.money.per_aircraft > 0, (model.lp.matrix @ point)[count], upper[count])
    part = restrict(replace(model, lp=replace(model.lp, profit=profit, row_upper=upper)), allowed)
    answer = solve_mip(part.lp, Clock.start(TIME.fewest_moves_seconds), start=point[part.columns])
    return plan if answer.values is None else part.plan(answer.values)


def _connections_kept(problem: Problem, plan: Ints, allowed: Bools, connections: Connections) -> Rows:
    """x[a] + x[b] <= 1 for each two options that together would break a connection that the plan keeps"""
    options, at = problem.options, np.flatnonzero(allowed)
    ways = pd.DataFrame({"bundle": options.bundle[at], "option": at, "shift": options.shift[at]})
    ends = {"inbound": problem.bundle_of[connections.inbound], "outbound": problem.bundle_of[connections.outbound]}
    pairs = pd.DataFrame(ends | {"spare": connections.spare_minutes})[~connections.broken(problem.shifts(plan))]
    for end in ends:
        pairs = pairs.merge(ways.add_prefix(f"{end}_"), left_on=end, right_on=f"{end}_bundle")
    both = pairs.loc[
        pairs["inbound_shift"] - pairs["outbound_shift"] > pairs["spare"], [f"{end}_option" for end in ends]
    ]
    terms = incidence(np.repeat(np.arange(len(both)), 2), both.to_numpy(np.int64).ravel(), (len(both), len(options)))
    return Rows({taken: terms}, at_most=1)
