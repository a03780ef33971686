"""What a plan costs, and what its flights earn when each is valued alone (Smith 2004, 2.7-2.11)."""

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.scenario import Scenario
from fleetplan.models.verify.gamma import share_carried
from fleetplan.models.verify.products import read_products


def operating_cost(scenario: Scenario, flown: pd.DataFrame) -> float:
    cost = flown["block_minutes"] / 60 * flown["cost_per_block_hour"] + flown["cost_per_departure"]
    return _total_with_overrides(scenario, flown, "cost", cost.to_numpy(float))


def ownership_cost(scenario: Scenario, aircraft_used: dict[str, int]) -> float:
    each = scenario.fleets["cost_per_aircraft"].fillna(scenario.settings.aircraft_cost)
    return float((scenario.fleets["fleet"].map(aircraft_used) * each).sum())


def change_penalties(scenario: Scenario, flown: pd.DataFrame) -> float:
    flights = scenario.flights.reset_index(drop=True)
    fleet = flown["fleet"].reindex(flights.index)
    changed = (
        (flights["current_fleet"] != "") & (flights["current_fleet"] != fleet) & (fleet.notna() | flights["optional"])
    )
    return scenario.settings.change_penalty * int(changed.sum())


def leg_revenue(scenario: Scenario, flown: pd.DataFrame) -> float:
    mean, variance, unconstrained_revenue = (total[flown.index] for total in _flight_demand(scenario))
    capacity = flown["seats"].to_numpy(float) * scenario.settings.max_load_factor
    revenue = unconstrained_revenue * share_carried(capacity, mean, variance)
    return _total_with_overrides(scenario, flown, "revenue", revenue)


def _total_with_overrides(scenario: Scenario, flown: pd.DataFrame, column: str, computed: Floats) -> float:
    pair = ["flight_id", "fleet"]
    given = flown[pair].merge(scenario.economics, on=pair, how="left")[column].to_numpy(float)
    return float(np.where(np.isnan(given), computed, given).sum())


def _flight_demand(scenario: Scenario) -> list[Floats]:
    """Each flight's mean demand, its variance, and the prorated revenue if all of it were carried."""
    products = read_products(scenario.products, scenario.flights["flight_id"], scenario.settings)
    product, flight = products.leg_product, products.leg_flight
    fare, mean, variance = products.fare[product], products.mean[product], products.variance[product]
    weight = _proration_weights(scenario, product, flight, fare, mean)
    revenue = mean * fare * weight / np.bincount(product, weight)[product]
    return [np.bincount(flight, part, len(scenario.flights)).astype(float) for part in (mean, variance, revenue)]


def _proration_weights(scenario: Scenario, product: Ints, flight: Ints, fare: Floats, mean: Floats) -> Floats:
    """For each leg of each product, a number in proportion to its part of the fare."""
    flights, proration = scenario.flights, scenario.settings.proration
    if proration == "segment":
        return np.ones(len(flight))
    length = flights["distance_km" if flights["distance_km"].notna().all() else "block_minutes"].to_numpy(float)[flight]
    mileage = np.where(np.bincount(product, length)[product] > 0, length, 1)
    if proration == "mileage":
        return mileage
    local_demand = mean * (np.bincount(product)[product] == 1)
    local_passengers = np.bincount(flight, local_demand)[flight]
    local_fare = np.bincount(flight, local_demand * fare)[flight] / np.where(local_passengers > 0, local_passengers, 1)
    lacks_a_local_fare = np.bincount(product, local_passengers == 0)[product] > 0
    return np.where(lacks_a_local_fare, mileage, local_fare)
