"""Tables that the stages before the solve add to a run's results."""

import pandas as pd

from fleetplan.models.outcome.record import Outcome
from fleetplan.models.revenue.unconstraining.estimates import summarise_estimates


def with_stage_tables(
    outcome: Outcome,
    *,
    islands: pd.DataFrame | None = None,
    hubs: pd.DataFrame | None = None,
    hub_trade_off: pd.DataFrame | None = None,
    demand_estimates: pd.DataFrame | None = None,
) -> Outcome:
    given = {"islands": islands, "hubs": hubs, "hub_trade_off": hub_trade_off, "demand_estimates": demand_estimates}
    tables = {name: table for name, table in given.items() if table is not None and not table.empty}
    estimated = summarise_estimates(tables["demand_estimates"]) if "demand_estimates" in tables else None
    return Outcome(outcome.summary | {"demand_estimates": estimated}, outcome.tables | tables)
