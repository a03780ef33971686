"""Each fleet's checks and bases, as arrays."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.network.schedule import Schedule
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Maintenance:
    check_minutes: Floats  # by fleet, as is the next
    interval_minutes: Floats  # inf for a fleet that needs no checks
    is_base: Bools  # stations x fleets; false for such a fleet

    @property
    def applies(self) -> Bools:
        return np.isfinite(self.interval_minutes)


def build_maintenance(scenario: Scenario, schedule: Schedule) -> Maintenance:
    fleets = scenario.fleets
    interval = np.floor(60 * fleets["maintenance_interval_hours"].fillna(np.inf).to_numpy(float) + 1e-6)
    served = dict(zip(scenario.stations["station"], scenario.stations["maintains"], strict=True))
    is_base = np.array([schedule.fleets.isin(list(served.get(station, ()))) for station in schedule.stations])
    return Maintenance(
        fleets["maintenance_minutes"].fillna(0).to_numpy(float), interval, is_base & np.isfinite(interval)
    )
