"""Crew limits: the block hours of each fleet in the horizon."""

from collections.abc import Iterator

import pandas as pd

from fleetplan.models.scenario import Scenario

ROUNDING = 1e-7  # hours


def block_hour_faults(scenario: Scenario, flown: pd.DataFrame) -> Iterator[str]:
    minutes = flown.groupby("fleet")["block_minutes"].sum()
    for fleet, least, most in scenario.fleets[["fleet", "min_block_hours", "max_block_hours"]].itertuples(index=False):
        hours = minutes.get(fleet, 0) / 60
        if hours < least - ROUNDING:
            yield f"Fleet {fleet} flies {hours:,.2f} block hours, and its min_block_hours is {least:,.10g}."
        if hours > most + ROUNDING:
            yield f"Fleet {fleet} flies {hours:,.2f} block hours, and its max_block_hours is {most:,.10g}."
