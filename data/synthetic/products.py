"""Fares and demand: a few large local products on each flight, and many small connecting ones."""

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.geography import Geography
from fleetplan.data.synthetic.itineraries import NO_LEG, find_itineraries, journey_ends
from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.scenario import clean_table

FARE_CLASSES = np.array(["Y", "B", "M", "H", "Q", "V"])
CLASS_FARE = np.array([2.6, 1.7, 1.2, 0.9, 0.7, 0.5])
CLASS_SHARE = np.array([0.07, 0.11, 0.17, 0.24, 0.23, 0.18])
WEEKDAY_DEMAND = np.array([1.06, 0.93, 0.96, 1.06, 1.14, 0.82, 1.03])
DEMAND_PER_SEAT = 0.79  # the median, against the known plan's seats
CONNECTING_SHARE = 0.7  # of a flight's passengers, where it has connections enough
MOST_PER_CONNECTION = 0.09  # of the passengers of its emptiest leg, for one product
DEMAND_CV = 0.35


def flight_demand(flights: pd.DataFrame, seats: Floats, days: int, rng: np.random.Generator) -> Floats:
    """Each flight's passengers. They follow the known plan's seats only loosely, so that other plans earn more."""
    near, far = np.sort(flights[["origin", "destination"]].to_numpy(), axis=1).T
    hour = flights["clock"].to_numpy() / 60
    peaks = 0.85 + 0.3 * np.exp(-(((hour - 8.5) / 2) ** 2)) + 0.35 * np.exp(-(((hour - 17.5) / 2.2) ** 2))
    weekday = WEEKDAY_DEMAND[flights["day"] - 1] if days > 1 else 1
    luck = _factor(0.24, rng, far) * _factor(0.15, rng, near, far) * _factor(0.15, rng, flights["number"].to_numpy())
    demand = seats * peaks * weekday * luck * rng.lognormal(0, 0.05, len(flights))
    return np.asarray(demand * DEMAND_PER_SEAT / np.median(demand / seats))


def draw_products(
    flights: pd.DataFrame, passengers: Floats, geography: Geography, count: int, period: int, rng: np.random.Generator
) -> pd.DataFrame:
    """`count` products, or fewer if the connections run out. Fares are right only relative to each other."""
    local_legs = np.full((len(flights) * len(FARE_CLASSES), 3), NO_LEG)
    local_legs[:, 0], local_class = np.divmod(np.arange(len(local_legs)), len(FARE_CLASSES))
    itineraries, appeal = find_itineraries(flights, geography, period, rng)
    weights = np.outer(appeal, CLASS_SHARE) * rng.lognormal(0, 0.8, (len(appeal), len(FARE_CLASSES)))
    sold = np.sort(np.argsort(-weights, axis=None, kind="stable")[: max(count - len(local_legs), 0)])
    itinerary, connecting_class = np.divmod(sold, len(FARE_CLASSES))
    connecting = _fit_connecting(itineraries[itinerary], weights.ravel()[sold], passengers, rng)
    left = np.maximum(passengers - _load(itineraries[itinerary], connecting, len(flights)), 0.1 * passengers)
    local = (left[:, None] * rng.dirichlet(40 * CLASS_SHARE, len(flights))).ravel()

    legs, fare_class = np.vstack([local_legs, itineraries[itinerary]]), np.concatenate([local_class, connecting_class])
    mean = np.concatenate([local, connecting]).round(3).clip(min=0.01)
    table = {
        "product_id": "P" + pd.Series(np.arange(1, len(legs) + 1)).astype(str),
        "legs": _legs_text(legs, flights),
        "fare": _fares(legs, flights, geography, rng) * CLASS_FARE[fare_class],
        "demand_mean": mean,
        "demand_std": np.sqrt(mean + (DEMAND_CV * mean) ** 2).round(3),
        "fare_class": FARE_CLASSES[fare_class],
    }
    return clean_table("products", pd.DataFrame(table))


def _factor(spread: float, rng: np.random.Generator, *keys: Ints) -> Floats:
    """A lognormal factor that is the same wherever the keys are."""
    distinct, which = np.unique(np.ravel_multi_index(keys, [key.max() + 1 for key in keys]), return_inverse=True)
    return rng.lognormal(0, spread, len(distinct))[which]


def _load(legs: Ints, demand: Floats, flights: int) -> Floats:
    product, place = np.nonzero(legs != NO_LEG)
    return np.bincount(legs[product, place], demand[product], flights).astype(float)


def _fit_connecting(legs: Ints, weights: Floats, passengers: Floats, rng: np.random.Generator) -> Floats:
    """Proportional fitting of connecting demand to each flight's share of it."""
    wanted = passengers * rng.beta(12 * CONNECTING_SHARE, 12 * (1 - CONNECTING_SHARE), len(passengers))
    used = legs != NO_LEG
    most = MOST_PER_CONNECTION * np.where(used, passengers[legs], np.inf).min(axis=1)
    demand = weights
    for _ in range(6):
        shortfall = np.log(wanted / np.maximum(_load(legs, demand, len(passengers)), 1e-9))
        demand = np.minimum(demand * np.exp((shortfall[legs] * used).sum(axis=1) / used.sum(axis=1)), most)
    return demand


def _fares(legs: Ints, flights: pd.DataFrame, geography: Geography, rng: np.random.Generator) -> Floats:
    """By the distance between the journey's ends, so a connection earns less than its legs would if sold apart."""
    origin, destination = journey_ends(legs, flights)
    market = _factor(0.18, rng, np.minimum(origin, destination), np.maximum(origin, destination))
    return (70 + 0.07 * geography.distance_km(origin, destination)) * market


def _legs_text(legs: Ints, flights: pd.DataFrame) -> "pd.Series[str]":
    names = np.append(flights["flight_id"].to_numpy(object), "")  # NO_LEG picks the blank
    return pd.Series([" ".join(itinerary).rstrip() for itinerary in names[legs].tolist()], dtype="str")
