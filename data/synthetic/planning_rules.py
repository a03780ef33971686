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
