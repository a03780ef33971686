"""Which stations are linked, and by how many round trips."""

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.geography import Geography, draw_geography
from fleetplan.data.synthetic.shapes import Blueprint
from fleetplan.models.common.arrays import Floats, Ints

MOST_DRAWS = 20
MOST_TRUNKS_PER_HUB = 5
MOST_HUBS_PER_STATION = 7
BYPASSES_PER_FOCUS_CITY = (2, 4)
LINKED_FOCUS_CITIES = 0.2  # the share that also fly to another focus city

Route = tuple[int, int, int]


def draw_network(blueprint: Blueprint, rng: np.random.Generator) -> tuple[Geography, pd.DataFrame]:
    """Stations, and a row a route: the stations `near` and `far`, and its round `trips` in the horizon."""
    # A hub small enough for purity to bind would tie all its spokes to one fleet, and with them a small airline.
    for _ in range(MOST_DRAWS):
        geography = draw_geography(blueprint, rng)
        routes = _draw_routes(blueprint, geography, rng)
        if operations(routes)[geography.hubs[:2]].min() >= blueprint.unlimited_operations:
            break
    return geography, routes


def operations(routes: pd.DataFrame) -> Floats:
    """Each station's arrivals and departures."""
    ends = np.concatenate([routes["near"], routes["far"]])
    return np.bincount(ends, 2 * np.tile(routes["trips"], 2)).astype(np.float64)


def _draw_routes(blueprint: Blueprint, geography: Geography, rng: np.random.Generator) -> pd.DataFrame:
    trips = blueprint.flights // 2
    routes = _share_out(_trunks(geography), round(trips * blueprint.trunk_share))
    if blueprint.bypass_share:
        routes += _share_out(_bypasses(blueprint, geography, rng), round(trips * blueprint.bypass_share))
    routes += _feeders(blueprint, geography, geography.focus_cities, round(trips * blueprint.focus_share), rng)
    routes += _feeders(blueprint, geography, geography.spokes, trips - sum(route[2] for route in routes), rng)
    return pd.DataFrame(routes, columns=["near", "far", "trips"])


def _apportion(weights: Floats, total: int) -> Ints:
    """Whole numbers that follow the weights and sum to `total`, or to more if that is needed to give each one."""
    spare = max(total - len(weights), 0)
    running_total = np.round(spare * weights.cumsum() / weights.sum())
    return np.asarray(np.diff(running_total, prepend=0) + 1, dtype=np.int64)


def _share_out(weights: dict[tuple[int, int], float], total: int) -> list[Route]:
    trips = _apportion(np.array(list(weights.values())), total)
    return [(*pair, int(count)) for pair, count in zip(weights, trips, strict=True)]


def _appeal(distance_km: Floats) -> Floats:
    """Highest at a few hundred kilometres: people drive shorter trips, and a nearer hub serves longer ones."""
    return distance_km**2 / (distance_km + 350) ** 4


def _trunks(geography: Geography) -> dict[tuple[int, int], float]:
    hubs, size = geography.hubs, geography.size[geography.hubs]
    pull = np.triu(np.sqrt(np.outer(size, size) / geography.distance_km(hubs[:, None], hubs)), 1)
    strongest = np.argsort(-pull, axis=None, kind="stable")[: MOST_TRUNKS_PER_HUB * len(hubs)]
    pairs = zip(*np.unravel_index(strongest, pull.shape), strict=True)
    return {(int(near), int(far)): pull[near, far] for near, far in pairs if near < far}


def _bypasses(blueprint: Blueprint, geography: Geography, rng: np.random.Generator) -> dict[tuple[int, int], float]:
    """Each focus city gets nearby spokes of its own, so that the stations fall into small groups without the hubs."""
    free = geography.spokes[: blueprint.spokes]
    pairs = []
    for city in geography.focus_cities:
        best = np.argsort(-_appeal(geography.distance_km(city, free)), kind="stable")
        chosen = best[: rng.integers(*BYPASSES_PER_FOCUS_CITY, endpoint=True)]
        pairs += [(city, spoke) for spoke in free[chosen]]
        free = np.delete(free, chosen)
    couples = round(len(geography.focus_cities) * LINKED_FOCUS_CITIES / 2)
    pairs += [(near, far) for near, far in geography.focus_cities[: 2 * couples].reshape(-1, 2)]
    return {(int(near), int(far)): geography.size[far] for near, far in pairs}


def _feeders(
    blueprint: Blueprint, geography: Geography, stations: Ints, total: int, rng: np.random.Generator
) -> list[Route]:
    routes = []
    hubs = geography.hubs
    for station, trips in zip(stations, _apportion(geography.size[stations], total), strict=True):
        pull = geography.size[hubs] * _appeal(geography.distance_km(station, hubs)) * rng.lognormal(0, 0.6, len(hubs))
        links = min(1 + trips // blueprint.trips_per_route, MOST_HUBS_PER_STATION)
        best = np.argsort(-pull, kind="stable")[:links]
        routes += _share_out({(int(hub), int(station)): np.sqrt(pull[hub]) for hub in best}, trips)
    return routes
