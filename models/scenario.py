"""A scenario as clean tables: what every reader produces and every model starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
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
        "optional": "bool",
        "retime_minutes": "float64",  # NaN: the setting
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
        "maintenance_minutes": "float64",
        "maintenance_interval_hours": "float64",  # NaN: the fleet needs no checks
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
        "min_connection_minutes": "float64",  # NaN: the setting, for both
        "max_connection_minutes": "float64",
        "maintains": "object",  # a list of fleets
    },
    "markets": {
        "origin": "str",
        "destination": "str",
        "demand": "float64",  # NaN where the scenario has its own products, as is the fare
        "fare": "float64",
        "share": "float64",  # NaN: no recapture
    },
    "fare_classes": {"fare_class": "str", "relative_fare": "float64", "share": "float64"},
}


FLEET_LISTS = [column for column, kind in COLUMNS["stations"].items() if kind == "object"]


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
    markets: pd.DataFrame = field(default_factory=lambda: clean_table("markets"))
    fare_classes: pd.DataFrame = field(default_factory=lambda: clean_table("fare_classes"))

    @property
    def rows(self) -> dict[str, int]:
        """Of each table, and as "maintained", the fleets that need checks."""
        maintained = int(self.fleets["maintenance_interval_hours"].count())
        return {name: len(getattr(self, name)) for name in COLUMNS} | {"maintained": maintained}

    @property
    def wants_network_revenue(self) -> bool:
        return self.settings.objective == "profit" and self.settings.revenue != "leg" and self.has_demand

    @property
    def has_demand(self) -> bool:
        return has_demand({"products": len(self.products), "markets": len(self.markets)})

    @property
    def has_maintenance(self) -> bool:
        return bool(self.rows["maintained"])

    @property
    def retime_windows(self) -> Ints:
        """By flight: the minutes by which it may move either way."""
        return self.flights["retime_minutes"].fillna(self.settings.retime_minutes).to_numpy(np.int64)

    @property
    def is_flexible(self) -> bool:
        """Whether a plan may drop or move any flight."""
        return bool(self.flights["optional"].any() or (self.retime_windows >= self.settings.retime_step).any())

    def at_stations(self, rule: str, stations: "pd.Series[str]") -> Floats:
        """Each station's own value of a rule, or else the setting of that name."""
        own = self.stations.set_index("station")[rule].reindex(stations)
        return own.fillna(getattr(self.settings, rule)).to_numpy(float)


def has_demand(rows: Mapping[str, int]) -> bool:
    """Whether tables of these lengths have products, or markets to build them from."""
    return bool(rows["products"] or rows["markets"])
