"""A scenario as clean tables: what every reader produces and every model starts from."""

from dataclasses import dataclass
from typing import TypedDict

import pandas as pd

from fleetplan.models.settings import Settings

# Every column is always present. Missing text is "", a missing number is NaN.
COLUMNS: dict[str, dict[str, str]] = {
    "flights": {
        "flight_id": "str",
        "origin": "str",
        "destination": "str",
        "departure": "str",  # local HH:MM, for display
        "arrival": "str",
        "day": "int64",  # local day of departure, 1 is Monday; 1 in a daily schedule
        "departure_minute": "int64",  # UTC minutes from the horizon's first midnight, not wrapped to the period
        "block_minutes": "int64",
        "flight_number": "str",
        "distance_km": "float64",  # given for every flight or for none
        "current_fleet": "str",  # "" or a known fleet
        "locked_fleet": "str",
    },
    "fleets": {
        "fleet": "str",
        "family": "str",
        "seats": "int64",
        "aircraft": "int64",
        "turn_minutes": "int64",
        "cost_per_block_hour": "float64",
        "cost_per_departure": "float64",
        "cost_per_aircraft": "float64",  # NaN: the aircraft_cost setting
        "max_block_minutes": "float64",  # NaN: no limit
        "min_block_hours": "float64",  # for the whole fleet in the horizon; NaN: no limit
        "max_block_hours": "float64",
    },
    "products": {
        "product_id": "str",
        "legs": "str",  # flight ids joined by single spaces
        "fare": "float64",
        "demand_mean": "float64",  # NaN only where bookings are still to supply it
        "demand_std": "float64",  # NaN: from the demand_dispersion and demand_cv settings
        "fare_class": "str",
    },
    "bookings": {"product_id": "str", "date": "str", "bookings": "float64", "limit": "float64"},
    "economics": {
        "flight_id": "str",
        "fleet": "str",
        "cost": "float64",
        "revenue": "float64",  # leg revenue only
        "allowed": "boolean",  # true lifts max_block_minutes, never a lock or a station's ban; NA says nothing
    },
    "stations": {
        "station": "str",
        "max_fleets": "float64",  # counts types as purity_by does, and replaces the purity level's limit
        "forbidden_fleets": "object",  # a list of fleets
        "turn_minutes": "float64",  # the longer of this and the fleet's applies
        "hub": "bool",
    },
}


def clean_table(name: str, given: pd.DataFrame | None = None) -> pd.DataFrame:
    """The table `name` with exactly its declared columns and types; those that `given` lacks are blank."""
    given = pd.DataFrame() if given is None else given.reset_index(drop=True)
    blanks: dict[str, object] = {"str": "", "float64": float("nan"), "boolean": pd.NA, "bool": False, "object": ()}
    return pd.DataFrame(
        {
            column: given[column].astype(pd.api.types.pandas_dtype(kind))
            if column in given
            else pd.Series([blanks[kind] for _ in range(len(given))], dtype=kind)
            for column, kind in COLUMNS[name].items()
        }
    )


class Reading(TypedDict):
    """How one file or sheet was read. It is stored in summary.json as it stands."""

    source: str
    table: str | None  # None for a file or sheet that was not used
    rows: int
    columns: dict[str, str]  # from the name in the header to the project's
    notes: list[str]  # what was derived or assumed, as sentences
    unused_columns: list[str]


@dataclass(frozen=True, eq=False)
class Scenario:
    """Validated tables (see `COLUMNS`; an absent one is empty) and the settings to plan them with."""

    flights: pd.DataFrame
    fleets: pd.DataFrame
    products: pd.DataFrame
    bookings: pd.DataFrame
    economics: pd.DataFrame
    stations: pd.DataFrame
    settings: Settings
    warnings: tuple[str, ...] = ()
    reading: tuple[Reading, ...] = ()

    @property
    def rows(self) -> dict[str, int]:
        return {name: len(getattr(self, name)) for name in COLUMNS}

    @property
    def wants_network_revenue(self) -> bool:
        return self.settings.objective == "profit" and self.settings.revenue != "leg" and not self.products.empty
