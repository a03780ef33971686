"""A plan's flights, with the times that routing needs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.assignment import by_flight, retimed_flights
from fleetplan.models.network.schedule import build_schedule
from fleetplan.models.scenario import Scenario


def flights_to_route(scenario: Scenario, assignment: pd.DataFrame) -> pd.DataFrame:
    """The flights that have a known fleet (the first, if several), by their row in the flights table.

    `leaves`, `lands` and `ready` are minutes from the counting line. The last two may lie beyond the period.
    """
    plan = by_flight(scenario, assignment)
    flights = retimed_flights(scenario, plan)
    schedule = build_schedule(replace(scenario, flights=flights))
    fleet = schedule.fleets.get_indexer(pd.Index(plan["fleet"]))
    return flights.assign(
        fleet=schedule.fleets[fleet],
        leaves=schedule.departure,
        lands=schedule.departure + flights["block_minutes"],
        ready=schedule.ready[np.arange(len(fleet)), fleet],
    )[fleet >= 0]
