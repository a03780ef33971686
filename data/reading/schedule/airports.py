"""What is published of real airports: their time zones, and where they are."""

import datetime
import functools
from collections.abc import Iterable
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.data.reading.schedule.offsets import Zones, offset_at
from fleetplan.models.settings import MINUTES_PER_DAY

_EARTH_RADIUS_KM = 6371
_CODE_BY_LENGTH: dict[int, Literal["IATA", "ICAO"]] = {3: "IATA", 4: "ICAO"}


@functools.cache
def _published(code: Literal["IATA", "ICAO"]) -> dict[str, tuple[str, str, float, float]]:
    import airportsdata

    return {name: (at["tz"], at["country"], at["lat"], at["lon"]) for name, at in airportsdata.load(code).items()}


def real_airports(stations: Iterable[str]) -> pd.DataFrame:
    """zone, country, latitude and longitude of the stations whose code is an airport's, indexed by station."""
    found = {
        station: (ZoneInfo(airport[0]), *airport[1:])
        for station in sorted(stations)
        if len(station) in _CODE_BY_LENGTH
        and (airport := _published(_CODE_BY_LENGTH[len(station)]).get(station.upper()))
        and airport[0]
    }
    return pd.DataFrame(list(found.values()), index=list(found), columns=["zone", "country", "latitude", "longitude"])


def great_circles(operations: pd.DataFrame, airports: pd.DataFrame) -> pd.DataFrame:
    """km, and east: the share of the way that is eastward, from -1 to 1. NaN where an airport is not known."""
    (lat1, lon1), (lat2, lon2) = (
        np.radians(airports[["latitude", "longitude"]].astype(float).reindex(operations[end]).to_numpy().T)
        for end in ("origin", "destination")
    )
    across = (lon2 - lon1 + np.pi) % (2 * np.pi) - np.pi
    angle = 2 * np.arcsin(
        np.sqrt(np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin(across / 2) ** 2)
    )
    east = np.clip(across * np.cos((lat1 + lat2) / 2) / np.maximum(angle, 1e-9), -1, 1)
    return pd.DataFrame({"km": angle * _EARTH_RADIUS_KM, "east": east}, index=operations.index)


def with_implied_zones(operations: pd.DataFrame, horizon: Horizon, zones: Zones) -> Zones:
    """With fixed offsets for the other stations, as far as the stated block times of their flights give them."""
    half_day = MINUTES_PER_DAY // 2
    apart = operations["arrival"] - operations["departure"] - operations["stated_block"]
    ahead = ((apart + half_day) % MINUTES_PER_DAY - half_day).div(15).round() * 15
    routes = operations.assign(ahead=ahead).dropna(subset="ahead").groupby(["origin", "destination"])["ahead"]
    links = routes.quantile(0.5, interpolation="lower").reset_index().to_numpy().tolist()
    links += [[to, start, -minutes] for start, to, minutes in links]
    linked = {start for start, _, _ in links}
    known = {station: zone for station, zone in zones.items() if zone and station in linked}
    if not known and links:
        known[links[0][0]] = datetime.UTC
    day = horizon.first or datetime.date.today().toordinal()
    while new := {to: (start, minutes) for start, to, minutes in links if start in known and to not in known}:
        for to, (start, minutes) in new.items():
            known[to] = fixed_zone((offset_at(known[start], day) + minutes + half_day) % MINUTES_PER_DAY - half_day)
    return {**known, **zones}


def fixed_zone(minutes: float) -> datetime.timezone:
    return datetime.timezone(datetime.timedelta(minutes=minutes))
