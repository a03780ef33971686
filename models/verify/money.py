"""What a plan costs, and what its flights earn when each is valued alone (Smith 2004, 2.7-2.11)."""

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.scenario import Scenario


def operating_cost(scenario: Scenario, flown: pd.DataFrame) -> float:
    cost = flown["block_minutes"] / 60 * flown["cost_per_block_hour"] + flown["cost_per_departure"]
    return _total_with_overrides(scenario, flown, "cost", cost.to_numpy(float))


def ownership_cost(scenario: Scenario, aircraft_used: dict[str, int]) -> float:
    each = scenario.fleets["cost_per_aircraft"].fillna(scenario.settings.aircraft_cost)
    return float((scenario.fleets["fleet"].map(aircraft_used) * each).sum())


def change_penalties(scenario: Scenario, flown: pd.DataFrame) -> float:
    changed = (flown["current_fleet"] != "") & (flown["current_fleet"] != flown["fleet"])
    return scenario.settings.change_penalty * int(changed.sum())


def leg_revenue(scenario: Scenario, flown: pd.DataFrame) -> float:
    mean, variance, unconstrained_revenue = (total[flown.index] for total in _flight_demand(scenario))
    capacity = flown["seats"].to_numpy(float) * scenario.settings.max_load_factor
    revenue = unconstrained_revenue * _share_carried(capacity, mean, variance)
    return _total_with_overrides(scenario, flown, "revenue", revenue)


def _total_with_overrides(scenario: Scenario, flown: pd.DataFrame, column: str, computed: Floats) -> float:
    pair = ["flight_id", "fleet"]
    given = flown[pair].merge(scenario.economics, on=pair, how="left")[column].to_numpy(float)
    return float(np.where(np.isnan(given), computed, given).sum())


def _share_carried(capacity: Floats, mean: Floats, variance: Floats) -> Floats:
    """E[min(demand, capacity)] / E[demand], for gamma or certain demand."""
    room = capacity / np.where(mean > 0, mean, 1)
    shape = np.divide(mean**2, variance, out=np.ones_like(mean), where=variance > 0)
    uncertain = gammainc(shape + 1, shape * room) + room * gammaincc(shape, shape * room)
    return np.where(variance > 0, uncertain, np.minimum(room, 1))


def _flight_demand(scenario: Scenario) -> list[Floats]:
    """Each flight's mean demand, its variance, and the prorated revenue if all of it were carried."""
    settings, products = scenario.settings, scenario.products
    products = products[(products["demand_mean"] > 0) & (products["fare"] > 0)]
    product = np.repeat(np.arange(len(products)), products["legs"].str.count(" ").to_numpy(np.int64) + 1)
    flight_ids = pd.Index(scenario.flights["flight_id"], dtype=object)
    flight = flight_ids.get_indexer(pd.Index(" ".join(products["legs"].tolist()).split(), dtype=object))
    fare, mean, std = (products[column].to_numpy(float)[product] for column in ("fare", "demand_mean", "demand_std"))
    variance = np.where(np.isnan(std), settings.demand_dispersion * mean + (settings.demand_cv * mean) ** 2, std**2)
    weight = _proration_weights(scenario, product, flight, fare, mean)
    revenue = mean * fare * weight / np.bincount(product, weight)[product]
    return [np.bincount(flight, part, len(flight_ids)).astype(float) for part in (mean, variance, revenue)]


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
