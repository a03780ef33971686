"""Rules that are added to a synthetic airline, each so that its known plan still keeps it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.scenario import Scenario


def with_crew_limits(scenario: Scenario, known_plan: pd.DataFrame, margin: float) -> Scenario:
    minutes = scenario.flights["block_minutes"].groupby(known_plan["fleet"]).sum()
    hours = scenario.fleets["fleet"].map(minutes).fillna(0) / 60
    least, most = np.floor((1 - margin) * hours), np.ceil((1 + margin) * hours)
    return replace(scenario, fleets=scenario.fleets.assign(min_block_hours=least, max_block_hours=most))


def with_flexible_flights(scenario: Scenario, optional: float, retime: int, rng: np.random.Generator) -> Scenario:
    """A route is optional in both directions, so that dropping it leaves the schedule in balance."""
    route = np.unique(np.sort(scenario.flights[["origin", "destination"]].to_numpy(str)), axis=0, return_inverse=True)[
        1
    ]
    is_optional = rng.random(route.max() + 1)[route.ravel()] < optional
    return replace(scenario, flights=scenario.flights.assign(optional=is_optional, retime_minutes=retime or np.nan))
