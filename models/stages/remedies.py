"""The slack that a plan needs, as the changes to the input that would make it legal."""

import math
from collections.abc import Callable

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.fam.blocks import Rows, Rule
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.problem import Problem
from fleetplan.models.fam.rules import balance, plane_count, station_limit


def remedies(model: Model, point: Floats) -> list[str]:
    """A clause for each rule that the point breaks, to follow "A plan exists if"."""
    return [
        _WORDED[rule](model.problem, excess)
        if rule in _WORDED
        else _fleet_limits(model.problem, excess, placed.declared)
        for rule, placed in reversed(list(model.rules.items()))
        if (excess := placed.excess(point)).any()
    ]


def _fleet_limits(problem: Problem, excess: Floats, rows: Rows) -> str:
    """The rule's own words or, for one with a row for each fleet, its new limits. Each is rounded outwards."""
    assert rows.slack is not None
    if rows.slack.remedy:
        fleets = np.unique(np.broadcast_to(rows.fleet, len(rows))[excess != 0])
        return rows.slack.remedy.format(fleets=listed(problem.schedule.fleets[fleets]))
    clauses = []
    for row in np.flatnonzero(excess).tolist():
        sign, is_upper = np.sign(excess[row]), int(excess[row] > 0)
        limit = np.broadcast_to((rows.at_least, rows.at_most)[is_upper], len(rows))[row]
        needed = sign * math.ceil(100 * sign * (limit + excess[row]) - 1e-6) / 100 + 0.0
        column, verb = rows.slack.limits[is_upper], ("falls", "rises")[is_upper]
        clauses.append(f"{column} of {problem.schedule.fleets[row]} {verb} from {limit:,.10g} to {needed:,.10g}")
    return ", ".join(clauses)


def _station_limits(problem: Problem, excess: Floats) -> str:
    limit, at = problem.types.limit, np.flatnonzero(excess).tolist()
    rises = ", ".join(f"{problem.schedule.stations[s]} from {limit[s]:.0f} to {limit[s] + excess[s]:.0f}" for s in at)
    return (
        f"max_fleets (counted by {problem.scenario.settings.purity_by}) rises at {counted(len(at), 'station')}: {rises}"
    )


def _aircraft(problem: Problem, excess: Floats) -> str:
    owned, at = problem.aircraft, np.flatnonzero(excess).tolist()
    rises = ", ".join(f"{problem.schedule.fleets[f]} from {owned[f]} to {owned[f] + excess[f]:.0f}" for f in at)
    return f"the airline has {excess.sum():.0f} more aircraft: {rises}"


def _balance(problem: Problem, excess: Floats) -> str:
    schedule, lines = problem.schedule, problem.timelines
    short = [
        f"{schedule.fleets[lines.fleet[n]]} at {schedule.stations[lines.station[n]]}"
        for n in np.flatnonzero(excess < 0)
    ]
    return (
        "ranges, locks or forbidden fleets are eased where a fleet must leave more often than it can arrive: "
        f"{listed(short)}"
    )


_WORDED: dict[Rule, Callable[[Problem, Floats], str]] = {
    station_limit: _station_limits,
    plane_count: _aircraft,
    balance: _balance,
}
