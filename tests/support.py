"""Small scenarios built in memory, and the way to the public data."""

import os
from pathlib import Path

import pandas as pd
import pytest

from fleetplan.models.scenario import Scenario, clean_table
from fleetplan.models.settings import MINUTES_PER_DAY, Settings

SHARED = Path(os.environ.get("FLEETPLAN_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def shared(relative):
    """A path in the public data, or a skipped test where the data is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is public data that the project may not redistribute, and is not beside the checkout")
    return path


def _clock(minute):
    return f"{minute % MINUTES_PER_DAY // 60:02d}:{minute % 60:02d}"


def _flight(flight_id, origin, destination, departure_minute, block_minutes, more=None):
    return {
        "flight_id": flight_id,
        "origin": origin,
        "destination": destination,
        "departure": _clock(departure_minute),
        "arrival": _clock(departure_minute + block_minutes),
        "day": departure_minute // MINUTES_PER_DAY % 7 + 1,
        "departure_minute": departure_minute,
        "block_minutes": block_minutes,
        "current_fleet": "",
        "locked_fleet": "",
        "flight_number": "",
        "optional": False,
    } | (more or {})


def scenario_of(flights, fleets, products=(), economics=(), stations=(), bookings=(), markets=(), **settings):
    """Flights are (id, origin, destination, departure minute, block minutes[, more columns]); other rows are dicts."""
    usual = {"seats": 100, "aircraft": 1, "turn_minutes": 30, "cost_per_block_hour": 0, "cost_per_departure": 0}
    rows = {
        "flights": [_flight(*flight) for flight in flights],
        "fleets": [usual | {"family": fleet["fleet"]} | fleet for fleet in fleets],
        "products": list(products),
        "economics": list(economics),
        "stations": [{"forbidden_fleets": [], "maintains": [], "hub": False} | station for station in stations],
        "bookings": list(bookings),
        "markets": list(markets),
    }
    tables = {name: clean_table(name, pd.DataFrame(table)) for name, table in rows.items()}
    return Scenario(**tables, settings=Settings(**settings))
