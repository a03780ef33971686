"""Which fleets serve which stations: what purity buys (Smith 2004, table 3.1 and figure 3.1)."""

import numpy as np
import pandas as pd

from fleetplan.models.network.purity import station_limits
from fleetplan.models.outcome.record import Summary
from fleetplan.models.outcome.valuation import Valuation

LONELY_VISITS = 2  # a fleet is lonely at a station that it serves only once or twice in the horizon


def visits(flights: pd.DataFrame, by: str) -> "pd.Series[int]":
    """How often each fleet or family calls at each station: its arrivals or its departures, whichever are more."""
    flown = flights[flights["fleet"] != ""]
    ends = [flown.groupby([end, by]).size().rename_axis(["station", by]) for end in ("origin", "destination")]
    return pd.concat(ends).groupby(level=["station", by]).max()


def purity_summary(plan: Valuation) -> Summary:
    by_fleet, by_family = visits(plan.flights, "fleet"), visits(plan.flights, "family")
    served = by_fleet.groupby(level="fleet").size()
    return {
        "station_fleet_pairs": len(by_fleet),
        "station_family_pairs": len(by_family),
        "lonely_fleets": int((by_fleet <= LONELY_VISITS).sum()),
        "lonely_families": int((by_family <= LONELY_VISITS).sum()),
        "stations_served": {fleet: int(served.get(fleet, 0)) for fleet in plan.scenario.fleets["fleet"]},
    }


def station_fleets(plan: Valuation, current: Valuation | None) -> pd.DataFrame:
    """A row for each station and fleet pair that the plan or the current plan uses."""
    counts = {"visits": visits(plan.flights, "fleet")}
    if current:
        counts["current_visits"] = visits(current.flights, "fleet")
    pairs = pd.concat(counts, axis=1).fillna(0).reindex(columns=["visits", "current_visits"]).sort_index().reset_index()
    return pairs.assign(
        family=pairs["fleet"].map(plan.scenario.fleets.set_index("fleet")["family"]),
        lonely=pairs["visits"].between(1, LONELY_VISITS),
    )


def station_purity(plan: Valuation, current: Valuation | None) -> pd.DataFrame:
    """A row a station, busiest first: the types that it sees against the most that it may."""
    stations = station_limits(plan.scenario)

    def types_seen(valuation: Valuation) -> "pd.Series[int]":
        pairs = visits(valuation.flights, plan.scenario.settings.purity_by)
        return stations["station"].map(pairs.groupby(level="station").size()).fillna(0)

    stations = stations.assign(types=types_seen(plan), current_types=types_seen(current) if current else np.nan)
    return stations.sort_values(["operations", "station"], ascending=[False, True], ignore_index=True)
