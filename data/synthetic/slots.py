"""When a flight may leave: by day, in its hub's banks, and apart from the others on its route."""

from dataclasses import dataclass, field

import numpy as np

from fleetplan.data.synthetic.geography import Geography
from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.settings import MINUTES_PER_DAY

STEP = 5
CLOCK = np.arange(0, MINUTES_PER_DAY, STEP)
FIRST_DEPARTURE, LAST_DEPARTURE, FIRST_ARRIVAL = 6 * 60, 22 * 60, 5 * 60 + 30
BANK_INTERVAL, BANK_LENGTH = 100, 50  # a hub takes arrivals for half of each interval, and sends them out in the other
FLYING_DAY = 14 * 60
NEAREST_TWIN = 45


@dataclass(eq=False)
class Slots:
    """The departure times of one direction of a route. All times are UTC minutes."""

    block: int
    spacing: float  # between departures, were they spread evenly
    reluctance: Floats  # for each time on CLOCK, the minutes of waiting that avoiding it is worth
    days_taken: set[int] = field(default_factory=set)  # by the one flight that is not daily
    part_week_time: int | None = None

    def offer(self, ready: int, *, daily: bool) -> tuple[float, int]:
        """The best departure for an aircraft that is ready then, after how bad it is."""
        if not daily and self.part_week_time is not None:
            leaves = ready + (self.part_week_time - ready) % MINUTES_PER_DAY
            while leaves // MINUTES_PER_DAY % 7 in self.days_taken:
                leaves += MINUTES_PER_DAY
            return leaves - ready, leaves
        wait = (CLOCK - ready) % MINUTES_PER_DAY
        best = (wait + self.reluctance).argmin()
        return wait[best] + self.reluctance[best], ready + int(wait[best])

    def take(self, leaves: int, *, daily: bool) -> None:
        if not daily:
            self.part_week_time = leaves % MINUTES_PER_DAY
            self.days_taken.add(leaves // MINUTES_PER_DAY % 7)
            return
        apart = np.minimum((CLOCK - leaves) % MINUTES_PER_DAY, (leaves - CLOCK) % MINUTES_PER_DAY)
        # The gentle slope steers an aircraft to another route; only the steps are worth waiting out.
        self.reluctance += 0.6 * np.maximum(self.spacing - apart, 0)
        self.reluctance += 200 * (apart < min(NEAREST_TWIN, self.spacing / 2)) + MINUTES_PER_DAY * (apart == 0)


def open_slots(geography: Geography, origin: int, destination: int, daily_trips: float) -> Slots:
    block, offset = int(geography.block_minutes(origin, destination)), geography.utc_offset
    leaves = (CLOCK + offset[origin]) % MINUTES_PER_DAY
    lands = (CLOCK + block + offset[destination]) % MINUTES_PER_DAY
    opens = (
        FIRST_DEPARTURE + (origin + 3 * destination) % 7 * 15
    )  # so that the morning's flights do not all leave at once
    allowed = (leaves >= opens) & (leaves <= LAST_DEPARTURE) & (lands >= FIRST_ARRIVAL)
    if origin < len(geography.hubs):
        allowed &= ~_is_arrival_bank(origin, leaves)
    elif destination < len(geography.hubs):
        allowed &= _is_arrival_bank(destination, lands)
    return Slots(block, FLYING_DAY / max(daily_trips, 3), np.where(allowed, 0.0, np.inf))


def _is_arrival_bank(hub: int, local_minute: Ints) -> Bools:
    return (local_minute + 35 * hub) % BANK_INTERVAL < BANK_LENGTH
