"""A plan's flights, with the times that routing needs."""

import numpy as np
import pandas as pd

from fleetplan.models.network.schedule import build_schedule
from fleetplan.models.scenario import Scenario


def flights_to_route(scenario: Scenario, assignment: pd.DataFrame) -> pd.DataFrame:
    """The flights that have a known fleet (the first, if several), by their row in the flights table.

    `leaves`, `lands` and `ready` are minutes from the counting line. The last two may lie beyond the period.
    """
    schedule = build_schedule(scenario)
    known = assignment[assignment["fleet"].isin(schedule.fleets)].drop_duplicates("flight_id").set_index("flight_id")
    fleet = schedule.fleets.get_indexer(pd.Index(known["fleet"].reindex(schedule.flights)))
    flights = scenario.flights.reset_index(drop=True)
    return flights.assign(
        fleet=schedule.fleets[fleet],
        leaves=schedule.departure,
        lands=schedule.departure + flights["block_minutes"],
        ready=schedule.ready[np.arange(len(fleet)), fleet],
    )[fleet >= 0]
