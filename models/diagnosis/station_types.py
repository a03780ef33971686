"""Stations whose flights need more types than their max_fleets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fleetplan.models.common.formatting import listed
from fleetplan.models.diagnosis.rules import Rules

_MOST_STEPS = 2_000


def crowded_stations(rules: Rules) -> list[str]:
    scenario, schedule = rules.scenario, rules.schedule
    purity_by = scenario.settings.purity_by
    type_of, types = pd.factorize(scenario.fleets[purity_by])
    can_fly = rules.legal @ (type_of[:, None] == np.arange(len(types)))
    limits = scenario.stations.set_index("station")["max_fleets"].reindex(schedule.stations).to_numpy()
    reasons = []
    for station in np.flatnonzero(limits < len(types)):
        here = np.flatnonzero(((schedule.origin == station) | (schedule.destination == station)) & ~schedule.optional)
        flight_needing = {frozenset(np.flatnonzero(can_fly[flight]).tolist()): flight for flight in here[::-1]}
        needs = sorted(flight_needing, key=len)
        if _can_cover(needs, int(limits[station]), iter(range(_MOST_STEPS))):
            continue
        locks = scenario.flights["locked_fleet"].to_numpy()
        examples = listed(
            f"{schedule.flights[flight]} is locked to {locks[flight]}"
            if locks[flight]
            else f"{schedule.flights[flight]} needs {' or '.join(types[sorted(need)])}"
            for need, flight in flight_needing.items()
            if not any(other < need for other in needs)
        )
        reasons.append(
            f"{schedule.stations[int(station)]} has max_fleets {limits[station]:.0f}, counted by {purity_by}, and its "
            f"flights need more: {examples}. Raise max_fleets, or lift a lock or a limit on these flights."
        )
    return reasons


def _can_cover(needs: list[frozenset[int]], types: int, steps: Iterator[int]) -> bool:
    """Whether so many types can meet every need. True also when the steps run out, so that false is a proof."""
    if len(needs) <= types or next(steps, None) is None:
        return True
    return types > 0 and any(
        _can_cover([need for need in needs if choice not in need], types - 1, steps) for choice in needs[0]
    )
