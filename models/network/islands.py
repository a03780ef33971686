"""Islands (thesis 2.2): runs of a station's flights between moments at which no aircraft need be on the ground."""

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools
from fleetplan.models.network.schedule import Schedule


def find_islands(schedule: Schedule) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The islands, and the gaps between them: station and minute of each departure that empties a station."""
    events = _station_events(schedule)
    by_station = events.groupby("station")
    level = by_station["arrives"].cumsum()
    lowest = level.groupby(events["station"]).transform("min").clip(upper=0)
    empties = level == lowest
    gaps_before = empties.groupby(events["station"]).cumsum().astype(int) - empties.astype(int)
    island = gaps_before.copy()
    if schedule.cyclic:  # what follows the period's last gap runs on into its first island
        island %= empties.groupby(events["station"]).transform("sum").clip(lower=1)
    wraps = island != gaps_before
    islands = (
        events.assign(island=island + 1, order=~wraps)
        .sort_values("order", kind="stable")
        .groupby(["station", "island"], as_index=False)
        .agg(first_minute=("minute", "first"), last_minute=("minute", "last"), flights=("minute", "size"))
    )
    islands["station"] = schedule.stations[islands["station"].to_numpy()]
    return islands, events.loc[empties, ["station", "minute"]]


def spans_island_gap(nodes: pd.DataFrame, gaps: pd.DataFrame, schedule: Schedule) -> Bools:
    """Whether the ground arc into each node carries aircraft from one island to another."""
    timeline = nodes.groupby(["station", "fleet"])["last_minute"]
    # Only in a cyclic schedule does the arc into a timeline's first node come from anywhere.
    before = timeline.transform("last") - schedule.period if schedule.cyclic else nodes["first_minute"]
    leaves = timeline.shift().fillna(before).to_numpy(np.int64)
    reach = 4 * max(schedule.period, int(np.abs(schedule.ready).max()))  # keeps the stations apart on one axis
    moments = (gaps["station"] * reach + gaps["minute"]).to_numpy()
    moments = np.sort(np.concatenate([moments, moments - schedule.period]) if schedule.cyclic else moments)
    base = nodes["station"].to_numpy() * reach
    until_arrival = np.searchsorted(moments, base + nodes["first_minute"].to_numpy())
    spans: Bools = until_arrival > np.searchsorted(moments, base + leaves)
    return spans


def _station_events(schedule: Schedule) -> pd.DataFrame:
    """All fleets on one timeline a station, each flight being ready as early as any fleet could be."""
    ready = np.where(schedule.legal, schedule.ready, schedule.ready.max(axis=1, keepdims=True)).min(axis=1)
    events = {
        "station": np.concatenate([schedule.destination, schedule.origin]),
        "minute": np.concatenate([ready % schedule.period if schedule.cyclic else ready, schedule.departure]),
        "arrives": np.repeat([1, -1], len(ready)),
    }
    return pd.DataFrame(events).sort_values(["station", "minute", "arrives"], ascending=[True, True, False])
