"""Leg revenue: each flight valued as if no passenger connected (thesis 2.7-2.8)."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.proration import fare_shares
from fleetplan.models.revenue.spill import expected_traffic
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class LegDemand:
    """Each flight's pooled demand, and the mean prorated fare that it pays."""

    mean: Floats
    std: Floats
    revenue_per_passenger: Floats


def leg_demand(demand: Demand, scenario: Scenario) -> LegDemand:
    # A product that pays nothing is never given a seat, so it must not crowd out those that do.
    pays = (demand.fare > 0) & (demand.mean > 0)
    mean = demand.uses @ np.where(pays, demand.mean, 0.0)
    variance = demand.uses @ np.where(pays, demand.std**2, 0.0)
    shares = fare_shares(demand, scenario.flights, scenario.settings.proration)
    unconstrained_revenue = shares @ np.where(pays, demand.mean * demand.fare, 0.0)
    return LegDemand(mean, np.sqrt(variance), unconstrained_revenue / np.where(mean > 0, mean, 1.0))


def leg_revenue(demand: Demand, scenario: Scenario) -> Floats:
    """Expected revenue, flights x fleets, before any override from the economics table."""
    legs = leg_demand(demand, scenario)
    capacity = scenario.fleets["seats"].to_numpy(float) * scenario.settings.max_load_factor
    return legs.revenue_per_passenger[:, None] * expected_traffic(capacity, legs.mean[:, None], legs.std[:, None])
