"""The rows that a fleet which cannot be routed sends back to the assignment."""

from functools import partial

import numpy as np
import pandas as pd
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.base_stays import away_from_base
from fleetplan.models.fam.blocks import Rows, Rule, Slack
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.problem import Problem
from fleetplan.models.fam.variables import ground, taken
from fleetplan.models.settings import MINUTES_PER_DAY

_SLACK = Slack(remedy="{fleets} needed no checks")


def not_just_these(fleet: int, flights: pd.DataFrame) -> Rule:
    """The fleet does not fly exactly these flights at these times: a proven row, if they have no routing."""

    def other_flights(problem: Problem) -> Rows:
        matching, flown = _counts(problem, fleet, flights)
        return Rows(
            {taken: sp.csr_array((2 * matching - flown)[None])}, at_most=len(flights) - 1, slack=_SLACK, fleet=fleet
        )

    return other_flights


def not_all_of(fleet: int, flights: pd.DataFrame) -> Rule:
    """The fleet gives up one of these flights, which are overdue together. That is a guess: others might mend them."""

    def fewer_flights(problem: Problem) -> Rows:
        matching, _ = _counts(problem, fleet, flights)
        return Rows({taken: sp.csr_array(matching[None])}, at_most=len(flights) - 1, slack=_SLACK, fleet=fleet)

    return fewer_flights


def more_nights_at_base(fleet: int, model: Model, plan: Ints, more: float) -> Rule:
    """So many fewer of the fleet's aircraft are away from its bases on the mean night. That too is a guess."""
    by_option, by_arc = (
        terms[[fleet]] for terms in away_from_base(model.problem, partial(_nights_after, model.problem))
    )
    point = model.point(plan)
    away = by_option @ point[model.columns[taken]] + by_arc @ point[model.columns[ground]]

    def overnight_stays(_: Problem) -> Rows:
        return Rows({taken: by_option, ground: by_arc}, at_most=away - more, slack=_SLACK, fleet=fleet)

    return overnight_stays


def _counts(problem: Problem, fleet: int, flights: pd.DataFrame) -> tuple[Floats, Floats]:
    """By option: the fleet's flights that are among these at the same time, and all its flights."""
    schedule, options, (flight, option) = problem.schedule, problem.options, problem.flown_pairs
    leaves = schedule.departure[flight] + options.shift[option]
    is_own = options.fleet[option] == fleet
    is_same = (leaves % schedule.period if schedule.cyclic else leaves) == flights["leaves"].reindex(flight).to_numpy()
    matching, flown = (np.bincount(option, counts, len(options)).astype(float) for counts in (is_own & is_same, is_own))
    return matching, flown


def _nights_after(problem: Problem, station: Ints, minute: Ints) -> Floats:
    """A station's night is the hour of the day around which it has fewest flights."""
    schedule, days = problem.schedule, problem.schedule.period // MINUTES_PER_DAY
    times = np.append(schedule.departure, schedule.departure + problem.scenario.flights["block_minutes"].to_numpy())
    hours = np.zeros((len(schedule.stations), 24))
    np.add.at(hours, (schedule.touches()[1], times % MINUTES_PER_DAY // 60), 1)
    around = sum(np.roll(hours, hour, axis=1) * (4 - abs(hour)) for hour in range(-3, 4))
    night = 60 * np.argmin(around, axis=1) + 30
    return np.asarray(1 - np.ceil((minute - night[station]) / MINUTES_PER_DAY).clip(0, days) / days)
