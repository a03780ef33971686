"""A synthetic airline's demand, summed by market."""

from dataclasses import replace

import numpy as np

from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.markets import build_markets
from fleetplan.models.scenario import Scenario, clean_table

SHARES = (0.15, 0.7)  # of its market that the airline has, drawn evenly


def by_market(scenario: Scenario, rng: np.random.Generator) -> Scenario:
    """With a markets table in place of the products and their bookings."""
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    markets = build_markets(scenario, demand)
    passengers, revenue = (np.bincount(markets.of_product, of) for of in (demand.mean, demand.mean * demand.fare))
    table = markets.names.assign(
        demand=passengers.round(2),
        fare=np.round(revenue / np.maximum(passengers, 1e-9)),
        share=rng.uniform(*SHARES, len(passengers)).round(2),
    )
    table = clean_table("markets", table[table["demand"] > 0])
    return replace(scenario, markets=table, products=clean_table("products"), bookings=clean_table("bookings"))
