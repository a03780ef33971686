"""Between a planner's assignment table and the search's plan, which is a fleet for each bundle."""

import numpy as np
import pandas as pd

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.problem import Problem
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.solution import PROGRESS_COLUMNS


def plan_from(assignment: pd.DataFrame, problem: Problem, fallback: Floats) -> Ints | None:
    """Follow a flight_id, fleet table where it is legal, and elsewhere the best `fallback` (bundles x fleets).

    None if the table has nothing to say about this schedule.
    """
    flight = problem.schedule.flights.get_indexer(pd.Index(assignment["flight_id"]))
    fleet = problem.schedule.fleets.get_indexer(pd.Index(assignment["fleet"]))
    known = (flight >= 0) & (fleet >= 0)
    if not known.any():
        return None
    votes = np.zeros(problem.legal.shape)
    np.add.at(votes, (problem.bundle_of[flight[known]], fleet[known]), 1)
    preference = np.where((votes * problem.legal).any(axis=1, keepdims=True), votes, fallback)
    plan: Ints = np.where(problem.legal, preference, -np.inf).argmax(axis=1)
    return plan


def offer_hints(incumbent: Incumbent, *hints: pd.DataFrame | None) -> None:
    """Start the search from those of these flight_id, fleet tables that are given."""
    problem = incumbent.model.problem
    for hint in hints:
        if hint is not None:
            incumbent.offer(plan_from(hint, problem, problem.leg_profit))


def assignment_from(plan: Ints, problem: Problem) -> pd.DataFrame:
    schedule = problem.schedule
    return pd.DataFrame({"flight_id": schedule.flights, "fleet": schedule.fleets[plan[problem.bundle_of]]})


def progress_table(incumbent: Incumbent) -> pd.DataFrame:
    moments = [*incumbent.history, incumbent.progress()]
    table = pd.DataFrame([[getattr(moment, name) for name in PROGRESS_COLUMNS] for moment in moments])
    return table.set_axis(PROGRESS_COLUMNS, axis=1).astype({"profit": float, "bound": float})
