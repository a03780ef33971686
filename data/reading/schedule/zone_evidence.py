"""Whether a table's times make more sense as local times at real airports than on one clock.

Nearly any three letters are some airport's code, so the codes alone show nothing.
"""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.data.reading.schedule.airports import great_circles
from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.data.reading.schedule.offsets import offset_at
from fleetplan.models.settings import MINUTES_PER_DAY

KM_PER_UNIT = {"km": 1.0, "miles": 1.609344, "nautical miles": 1.852}

_MOST = 0.8  # the share of flights that must bear a reading out: real files have some wrong rows
_TAXI_MINUTES = 30  # a stated duration may be the time in the air
# Winter, summer, and the weeks of spring in which America has changed its clocks and Europe has not.
_SEASONS = ((1, 15), (7, 15), (3, 20))


@dataclass(frozen=True, eq=False)
class Evidence:
    """`flights` has km, east, stated (minutes), one_clock and local (block minutes), and ahead (minutes)."""

    flights: pd.DataFrame
    offsets: dict[str, float]  # of each real airport, in the season that fits best
    depends_on_season: bool

    @property
    def crossing(self) -> pd.DataFrame:
        return self.flights[self.flights["ahead"] != 0]

    @property
    def durations_agree(self) -> bool:
        """The stated durations are those of local times, and not of one clock."""
        flights = self.crossing.dropna(subset=["stated", "local"])
        local, one_clock = ((flights[reading] - flights["stated"]).abs() for reading in ("local", "one_clock"))
        return bool(((local < one_clock) & (local <= _TAXI_MINUTES)).mean() > 0.5)

    @property
    def can_be_flown(self) -> bool:
        """The block times, taken as local or as stated, are possible between these airports."""
        km, block = self.flights["km"], self.flights["local"].fillna(self.flights["stated"])
        # Between a jet in a strong tailwind and a turboprop at a busy airport; no turboprop flies beyond 1,500 km.
        return bool(block.between(10 + km / 19, 75 + km / 13 + km.clip(upper=1500) / 12).mean() >= _MOST)

    def fits_local_better(self, margin: float = 1.0) -> bool:
        """Local block times are nearer to what the distances take than those on one clock are, by this factor."""
        return _misfit(self.crossing, "local") * margin < _misfit(self.crossing, "one_clock")


def gather_evidence(operations: pd.DataFrame, airports: pd.DataFrame, horizon: Horizon) -> Evidence:
    """From the flights between real airports."""
    operations = operations[operations["origin"].isin(airports.index) & operations["destination"].isin(airports.index)]
    operations = operations.reset_index(drop=True)
    one_clock = (operations["arrival"] - operations["departure"]) % MINUTES_PER_DAY
    flights = great_circles(operations, airports).assign(stated=operations["stated_block"], one_clock=one_clock)
    year = datetime.date.today().year
    days = [horizon.first] if horizon.first else [datetime.date(year, *season).toordinal() for season in _SEASONS]
    seasons = []
    for day in days:
        offsets = {str(station): offset_at(zone, day) for station, zone in airports["zone"].items()}
        ahead = operations["destination"].map(offsets).astype(float) - operations["origin"].map(offsets).astype(float)
        seasons.append((flights.assign(ahead=ahead, local=(one_clock - ahead) % MINUTES_PER_DAY), offsets))
    best = min(seasons, key=lambda s: ((s[0]["local"] - s[0]["stated"]).abs().sum(), _misfit(s[0], "local")))
    return Evidence(*best, any(not other["ahead"].equals(best[0]["ahead"]) for other, _ in seasons[:2]))


def _misfit(flights: pd.DataFrame, reading: str) -> float:
    """Against a jet's usual block time: 38 minutes, and 800 km an hour in a westerly wind of 60."""
    usual = 38 + flights["km"] / (800 + 60 * flights["east"]) * 60
    return float((flights[reading].clip(lower=1) / usual).map(np.log).abs().sum())


def distance_unit(operations: pd.DataFrame, airports: pd.DataFrame) -> str | None:
    """The unit in which the values in distance_km are the distances between these airports, if there is one."""
    ratio = (operations["distance_km"] / great_circles(operations, airports)["km"].to_numpy()).dropna()
    for unit, km in KM_PER_UNIT.items():
        # A flown or ticketed distance is somewhat longer than the great circle.
        if (ratio * km).between(0.95, 1.25).mean() >= _MOST:
            return unit
    return None
