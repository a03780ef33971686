"""Purity: how many types (families or fleets) each station sees, and how many it may."""

from collections.abc import Iterator
from itertools import count

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools
from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.scenario import Scenario

UNLIMITED_OPERATIONS = {"daily": 100, "weekly": 60}
PLURALS = {"family": "families", "fleet": "fleets"}


def station_type_pairs(flown: pd.DataFrame) -> pd.DataFrame:
    ends = [pd.DataFrame({"station": flown[end], "type": flown["type"]}) for end in ("origin", "destination")]
    return pd.concat(ends).drop_duplicates().sort_values(["station", "type"], ignore_index=True)


def purity_faults(scenario: Scenario, pairs: pd.DataFrame, usable: Bools) -> Iterator[str]:
    settings = scenario.settings
    own_limits = scenario.stations.set_index("station")["max_fleets"].dropna()
    # For each arrival and departure, the fleets that may fly it.
    operations = np.vstack([usable, usable])
    stations = pd.concat([scenario.flights["origin"], scenario.flights["destination"]], ignore_index=True)
    operations_at = stations.groupby(stations).indices
    for station, types in pairs.groupby("station")["type"]:
        limit: int | None
        if station in own_limits.index:
            limit, rule = int(own_limits[str(station)]), "its max_fleets"
        else:
            limit, rule = _level_limit(scenario, operations[operations_at[station]]), f"{settings.purity} purity"
        if limit is not None and len(types) > limit:
            seen = counted(len(types), settings.purity_by, PLURALS[settings.purity_by])
            yield f"Station {station} sees {seen} ({listed(types)}), but {rule} allows {limit}."


def _level_limit(scenario: Scenario, operations: Bools) -> int | None:
    settings = scenario.settings
    if settings.purity == "none":
        return None
    unlimited = settings.unlimited_operations
    if len(operations) >= (UNLIMITED_OPERATIONS[settings.horizon] if unlimited is None else unlimited):
        return None
    type_of_fleet = scenario.fleets[settings.purity_by].to_numpy(object)
    choices = {frozenset(type_of_fleet[fleets]) for fleets in np.unique(operations, axis=0)}
    choices.discard(frozenset())  # a flight that no fleet may fly is a fault of its own
    least = 2 if settings.purity == "moderate" and len(operations) >= settings.large_spoke_operations else 1
    return next(limit for limit in count(least) if _can_serve(choices, limit))


def _can_serve(choices: set[frozenset[str]], types: int) -> bool:
    """Whether that many types can include one from each flight's choices."""
    if not choices or not types:
        return not choices
    return any(
        _can_serve({others for others in choices if chosen not in others}, types - 1)
        for chosen in min(choices, key=len)
    )
