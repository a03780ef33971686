"""Tables that the stages before the solve add to a run's results."""

import pandas as pd

from fleetplan.models.common.formatting import counted
from fleetplan.models.outcome.record import Outcome, Summary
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


def with_modelled_demand(outcome: Outcome, products: pd.DataFrame, unserved: pd.DataFrame, facts: Summary) -> Outcome:
    """What the itineraries stage built, with a warning for the demand that it could not serve."""
    tables, warnings = {"modelled_products": products}, list(outcome.summary["warnings"])
    if not unserved.empty:
        tables["unserved_markets"] = unserved
        share = facts["unserved_demand"] / (facts["unserved_demand"] + facts["demand"])
        warnings.append(
            f"No itinerary serves {counted(len(unserved), 'market')}, with a demand of {facts['unserved_demand']:,.0f} "
            f"({share:.1%} of all). See unserved_markets.csv."
        )
    return Outcome(outcome.summary | {"itineraries": facts, "warnings": warnings}, outcome.tables | tables)
