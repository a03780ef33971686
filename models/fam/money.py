"""What each flight and fleet pair earns and costs in the objective."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats
from fleetplan.models.network.schedule import pair_positions
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.legs import leg_revenue
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Money:
    revenue: Floats  # flights x fleets, each flight taken alone
    cost: Floats  # flights x fleets, with the penalty for leaving current_fleet
    per_aircraft: Floats  # by fleet
    per_station_type: float
    by_option: Floats | float = 0.0  # what each earns besides
    per_drop: Floats | float = 0.0  # by flight: the penalty for leaving current_fleet

    @classmethod
    def none(cls, flights: int, fleets: int) -> "Money":
        return cls(np.zeros((flights, fleets)), np.zeros((flights, fleets)), np.zeros(fleets), 0.0)


def build_money(scenario: Scenario) -> Money:
    flights, fleets, settings = scenario.flights, scenario.fleets, scenario.settings
    nothing = np.zeros((len(flights), len(fleets)))
    if settings.objective == "aircraft":
        return Money(nothing, nothing, np.ones(len(fleets)), 0.0)
    revenue = nothing
    if not scenario.products.empty:
        revenue = leg_revenue(build_demand(scenario.products, flights["flight_id"], settings), scenario)
    hours = flights["block_minutes"].to_numpy(float)[:, None] / 60
    cost = hours * fleets["cost_per_block_hour"].to_numpy() + fleets["cost_per_departure"].to_numpy()
    current = pd.Index(fleets["fleet"]).get_indexer(pd.Index(flights["current_fleet"]))[:, None]
    changed = (current >= 0) & (current != np.arange(len(fleets)))
    return Money(
        revenue=_overridden(revenue, "revenue", scenario),
        cost=_overridden(cost, "cost", scenario) + settings.change_penalty * changed,
        per_aircraft=fleets["cost_per_aircraft"].fillna(settings.aircraft_cost).to_numpy(float),
        per_station_type=settings.station_penalty,
        per_drop=settings.change_penalty * (current[:, 0] >= 0),
    )


def _overridden(computed: Floats, column: str, scenario: Scenario) -> Floats:
    given = scenario.economics.dropna(subset=column)
    values = computed.copy()
    values[pair_positions(given, scenario)] = given[column].to_numpy(float)
    return values
