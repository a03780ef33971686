"""How hard each fleet works."""

import numpy as np
import pandas as pd

from fleetplan.models.outcome.station_use import visits
from fleetplan.models.outcome.valuation import Valuation
from fleetplan.models.settings import MINUTES_PER_DAY


def fleet_use(plan: Valuation, current: Valuation | None, aircraft_values: pd.DataFrame | None) -> pd.DataFrame:
    """A row a fleet, beside the current plan's use of it and the LP's value of one more aircraft."""
    fleets = plan.scenario.fleets.set_index("fleet")
    added = ["seats", "block_minutes", "passengers", "spill", "revenue", "cost", "profit"]
    totals = plan.flights.groupby("fleet")[added].sum().reindex(fleets.index, fill_value=0)
    if plan.sales is None:
        totals[["passengers", "spill"]] = np.nan
    counts = _counts(plan)
    aircraft_days = counts["aircraft_used"] * plan.scenario.settings.period_minutes / MINUTES_PER_DAY
    table = fleets[["family", "seats", "min_block_hours", "max_block_hours"]].assign(
        aircraft_owned=fleets["aircraft"],
        block_hours=totals["block_minutes"] / 60,
        block_hours_per_aircraft_day=totals["block_minutes"] / 60 / aircraft_days.where(aircraft_days > 0),
        load_factor=totals["passengers"] / totals["seats"].where(totals["seats"] > 0),
        extra_aircraft_value=np.nan if aircraft_values is None else aircraft_values.set_index("fleet")["value"],
    )
    current_counts = (_counts(current) if current else counts * np.nan).add_prefix("current_")
    return table.join([counts, totals.drop(columns=["seats", "block_minutes"]), current_counts]).reset_index()


def _counts(plan: Valuation) -> pd.DataFrame:
    counts = {
        "aircraft_used": pd.Series(plan.verdict.aircraft_used),
        "flights": plan.flights.groupby("fleet").size(),
        "stations_served": visits(plan.flights, "fleet").groupby(level="fleet").size(),
    }
    fleets = pd.Index(plan.scenario.fleets["fleet"])
    return pd.DataFrame({name: count.reindex(fleets, fill_value=0) for name, count in counts.items()})
