"""How many types each station may see (thesis 3.4-3.6). A type is a family or a fleet, as `purity_by` says."""

import itertools

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.graphs import membership
from fleetplan.models.network.schedule import Schedule, build_schedule
from fleetplan.models.scenario import Scenario

UNLIMITED_OPERATIONS = {"daily": 100, "weekly": 60}


def fleet_types(scenario: Scenario) -> Ints:
    """The type of each fleet, numbered from 0."""
    return pd.factorize(scenario.fleets[scenario.settings.purity_by])[0].astype(np.int64)


def station_limits(scenario: Scenario) -> pd.DataFrame:
    """station, operations, fewest (the types without which its flights cannot be flown), limit (NaN: none)."""
    settings, schedule = scenario.settings, build_schedule(scenario)
    operations = schedule.operations
    fewest = _fewest_types(schedule, fleet_types(scenario))
    cut_off = settings.unlimited_operations
    is_spoke = operations < (UNLIMITED_OPERATIONS[settings.horizon] if cut_off is None else cut_off)
    may_have_two = (operations >= settings.large_spoke_operations) & (settings.purity == "moderate")
    by_level = np.where(is_spoke & (settings.purity != "none"), np.maximum(fewest, 1 + may_have_two), np.nan)
    own = scenario.stations.set_index("station")["max_fleets"].reindex(schedule.stations).to_numpy(float)
    limit = np.where(np.isnan(own), by_level, own)
    return pd.DataFrame({"station": schedule.stations, "operations": operations, "fewest": fewest, "limit": limit})


def _fewest_types(schedule: Schedule, type_of: Ints) -> Ints:
    can_fly: Bools = schedule.legal @ membership(type_of, int(type_of.max()) + 1).T > 0
    flight, station = schedule.touches()
    flights_at = pd.Series(flight).groupby(station)
    return np.array([_smallest_cover(can_fly[flights.to_numpy()]) for _, flights in flights_at], dtype=np.int64)


def _smallest_cover(can_fly: Bools) -> int:
    """The fewest types (columns) that between them can fly every flight (row) that any can."""
    if can_fly.all(axis=0).any():
        return 1
    needs = np.unique(can_fly[can_fly.any(axis=1)], axis=0)
    forced = needs[needs.sum(axis=1) == 1].any(axis=0)
    options = np.unique(needs[~needs[:, forced].any(axis=1)].T, axis=0)
    for size in itertools.count():
        if any(options[list(chosen)].any(axis=0).all() for chosen in itertools.combinations(range(len(options)), size)):
            break
    return int(forced.sum()) + size
