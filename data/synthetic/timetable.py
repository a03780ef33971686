"""Times for every leg, found by flying aircraft round each fleet's routes until no leg is left."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.geography import Geography
from fleetplan.data.synthetic.slots import Slots, open_slots
from fleetplan.models.settings import MINUTES_PER_DAY

LEGS_WEIGHED = 10  # an aircraft picks its next leg among so many

RouteSlots = dict[tuple[int, int], Slots]
TimedLeg = tuple[int, int, int, int]  # origin, destination, UTC departure, block


def build_timetable(
    routes: pd.DataFrame, geography: Geography, types: pd.DataFrame, days: int, rng: np.random.Generator
) -> pd.DataFrame:
    """A row a timed leg. A `daily` one stands for a flight on every day; the others for one flight in the week."""
    slots = {
        ends: open_slots(geography, *ends, trips / days)
        for near, far, trips in routes.groupby(["near", "far"])["trips"].sum().reset_index().itertuples(index=False)
        for ends in ((near, far), (far, near))
    }
    legs = []
    for daily, trips in ((True, routes["trips"] // days), (False, routes["trips"] % days)):
        round_trips = routes.loc[routes.index.repeat(trips)]
        for fleet, turn in enumerate(types["turn_minutes"]):
            unflown = _legs_by_origin(round_trips[round_trips["fleet"] == fleet], rng)
            legs += [(*leg, fleet, daily) for leg in _rotations(unflown, slots, turn, daily, rng)]
    return pd.DataFrame(legs, columns=["origin", "destination", "leaves", "block_minutes", "fleet", "daily"])


def _legs_by_origin(round_trips: pd.DataFrame, rng: np.random.Generator) -> dict[int, list[int]]:
    destinations = defaultdict(list)
    for near, far in rng.permutation(round_trips[["near", "far"]].to_numpy()).tolist():
        destinations[near].append(far)
        destinations[far].append(near)
    return destinations


def _rotations(
    unflown: dict[int, list[int]], slots: RouteSlots, turn: int, daily: bool, rng: np.random.Generator
) -> Iterator[TimedLeg]:
    """Legs come in round trips, so an aircraft can run out of them only where it began: each rotation closes."""
    for station in sorted(unflown):
        ready = int(rng.integers(7 * MINUTES_PER_DAY))
        while destinations := unflown[station]:
            choices = {destinations[n] for n in rng.integers(len(destinations), size=LEGS_WEIGHED)}
            (_, leaves), destination = min((slots[station, to].offer(ready, daily=daily), to) for to in choices)
            route = slots[station, destination]
            route.take(leaves, daily=daily)
            destinations.remove(destination)
            yield station, destination, leaves, route.block
            station, ready = destination, leaves + route.block + turn
