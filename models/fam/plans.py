"""Between a planner's assignment table and the search's plan, which is an option for each bundle."""

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Ints
from fleetplan.models.fam.problem import Problem


def plan_from(assignment: pd.DataFrame, problem: Problem) -> Ints | None:
    """Follow a flight_id, fleet table where it is legal, and elsewhere the best leg profit.

    None if the table has nothing to say about this schedule.
    """
    options, schedule = problem.options, problem.schedule
    flight = schedule.flights.get_indexer(pd.Index(assignment["flight_id"]))
    fleet = schedule.fleets.get_indexer(pd.Index(assignment["fleet"]))
    known = (flight >= 0) & (fleet >= 0)
    if not known.any():
        return None
    given = np.zeros(schedule.legal.shape)
    given[flight[known], fleet[known]] = 1
    votes = problem.by_option(given)
    return options.best(np.where((options.greatest(votes) > 0)[options.bundle], votes, problem.leg_profit))


def assignment_from(plan: Ints, problem: Problem) -> pd.DataFrame:
    schedule, option = problem.schedule, plan[problem.bundle_of]
    return pd.DataFrame({"flight_id": schedule.flights, "fleet": schedule.fleets[problem.options.fleet[option]]})
