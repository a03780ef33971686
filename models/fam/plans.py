"""Between a planner's assignment table and the search's plan, which is an option for each bundle."""

import numpy as np
import pandas as pd

from fleetplan.models.assignment import as_assignment
from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.problem import Problem


def agreement(assignment: pd.DataFrame, problem: Problem) -> Floats:
    """By option: its flights that have the fleet which the table gives them; a half for one at another time.

    A blank fleet agrees with dropping the flight.
    """
    options, schedule, given = problem.options, problem.schedule, as_assignment(assignment).drop_duplicates("flight_id")
    flight = schedule.flights.get_indexer(pd.Index(given["flight_id"]))
    fleet = schedule.fleets.append(pd.Index([""])).get_indexer(pd.Index(given["fleet"]))
    known = (flight >= 0) & (fleet >= 0)
    named, shift = np.zeros((len(schedule.flights), len(schedule.fleets) + 1)), np.zeros(options.bundles)
    named[flight[known], fleet[known]] = 1
    shift[problem.bundle_of[flight[known]]] = given["shift_minutes"][known]
    flights = (problem.flights_in @ named)[options.bundle, options.fleet]
    return np.asarray(flights * np.where(options.shift == shift[options.bundle], 1, 0.5))


def plan_from(assignment: pd.DataFrame, problem: Problem) -> Ints | None:
    """Follow the table where it is legal, and elsewhere the best leg profit.

    None if the table has nothing to say about this schedule.
    """
    options, votes = problem.options, agreement(assignment, problem)
    if not votes.any():
        return None
    return options.best(np.where((options.greatest(votes) > 0)[options.bundle], votes, problem.leg_profit))


def assignment_from(plan: Ints, problem: Problem) -> pd.DataFrame:
    schedule, fleet = problem.schedule, problem.options.fleet[plan[problem.bundle_of]]
    names = schedule.fleets.append(pd.Index([""]))[fleet]
    return pd.DataFrame({"flight_id": schedule.flights, "fleet": names, "shift_minutes": problem.shifts(plan)})
