"""Made-up stations on the globe."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from fleetplan.data.synthetic.shapes import Blueprint, Region
from fleetplan.models.common.arrays import Floats, Ints

EARTH_RADIUS_KM = 6371
DETOUR_KM = 80  # departure and approach paths, which also keep neighbours a sensible flight apart
OVERSEAS = (Region(15, 48, -120, -65), Region(10, 42, 60, 122))
CODES = ["".join(code) for code in product("BCDFGHJKLMPRSTVZ", "AEIOU", "BDFGHJKLMNPRSTVXZ")]


@dataclass(frozen=True, eq=False)
class Geography:
    """An entry a station: hubs first, then focus cities, spokes and overseas spokes."""

    code: list[str]
    latitude: Floats
    longitude: Floats
    size: Floats  # relative to others of its kind
    hubs: Ints
    focus_cities: Ints
    spokes: Ints  # the overseas ones last

    @property
    def utc_offset(self) -> Ints:
        return np.round(self.longitude / 15).astype(np.int64) * 60

    def distance_km(self, origin: Ints | int, destination: Ints | int) -> Floats:
        north, other_north = np.radians(self.latitude[origin]), np.radians(self.latitude[destination])
        east = np.radians(self.longitude[destination] - self.longitude[origin])
        haversine = np.sin((other_north - north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * np.sin(east / 2) ** 2
        return np.asarray(np.round(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))) + DETOUR_KM)

    def block_minutes(self, origin: Ints | int, destination: Ints | int) -> Ints:
        """Taxi and climb, then cruise with the wind from the west."""
        east = self.longitude[destination] - self.longitude[origin]
        heading = np.arctan2(east, self.latitude[destination] - self.latitude[origin])
        speed = 830 + 50 * np.sin(heading)
        return np.asarray(np.round(30 + 60 * self.distance_km(origin, destination) / speed), dtype=np.int64)


def draw_geography(blueprint: Blueprint, rng: np.random.Generator) -> Geography:
    hubs, focus_cities, spokes = blueprint.hubs, blueprint.focus_cities, blueprint.spokes
    places = np.vstack(
        [
            _hub_places(blueprint.home, hubs, rng),
            _scatter(blueprint.home, focus_cities + spokes, rng, crowding=1.3),
            *(_scatter(OVERSEAS[n % 2], 1, rng, crowding=1) for n in range(blueprint.overseas)),
        ]
    )
    size = np.concatenate(
        [
            (np.arange(hubs) % 11 + 1.0) ** -0.8,  # a larger airline has more of the large hubs, not larger ones
            rng.uniform(1, 3, focus_cities),
            rng.lognormal(0, 0.6, spokes).clip(0.3, 2.3),
            rng.uniform(0.12, 0.45, blueprint.overseas),
        ]
    )
    kinds = np.split(np.arange(len(places)), [hubs, hubs + focus_cities])
    return Geography(_codes(len(places), rng), places[:, 0], places[:, 1], size, *kinds)


def _scatter(region: Region, count: int, rng: np.random.Generator, crowding: float) -> Floats:
    """Latitudes and longitudes; the higher `crowding`, the nearer the middle and the east."""
    within = rng.beta([crowding, 1.3 * crowding], crowding, (count, 2))
    corner, extent = np.array([region.south, region.west]), np.array([region.north, region.east])
    return np.asarray(corner + within * (extent - corner))


def _hub_places(region: Region, count: int, rng: np.random.Generator) -> Floats:
    """The first hub is central; each other is the remotest of a few candidates."""
    places = _scatter(region, 1, rng, crowding=8)
    while len(places) < count:
        candidates = _scatter(region, 4, rng, crowding=2)
        room = np.linalg.norm(candidates[:, None] - places, axis=2).min(axis=1)
        places = np.vstack([places, candidates[room.argmax()]])
    return places


def _codes(count: int, rng: np.random.Generator) -> list[str]:
    order = rng.permutation(len(CODES))
    return [f"{CODES[order[n % len(CODES)]]}{n // len(CODES) or ''}" for n in range(count)]
