"""What may fly what, in the form that the diagnoses share."""

from dataclasses import dataclass, replace

import numpy as np

from fleetplan.models.common.arrays import Bools
from fleetplan.models.common.formatting import listed
from fleetplan.models.network.schedule import Schedule, build_schedule, legal_for_all
from fleetplan.models.scenario import Scenario

_MOST_GROUPS = 100


@dataclass(frozen=True, eq=False)
class Rules:
    scenario: Scenario
    schedule: Schedule
    own: Bools  # flights x fleets, by each flight's own rules; a fleet without aircraft may fly nothing
    legal: Bools  # the same for whole flight numbers, and all true for a flight that nothing may fly
    groups: Bools  # sets of fleets x fleets, to which some flights are confined; the smallest first

    def confined_to(self, group: Bools) -> Bools:
        """The flights that must be flown, and by one of these fleets."""
        confined: Bools = ~(self.legal @ ~group) & ~self.schedule.optional
        return confined

    def open_to(self, group: Bools) -> Bools:
        is_open: Bools = self.legal @ group
        return is_open

    def fleet_names(self, group: Bools) -> str:
        return " or ".join(self.schedule.fleets[group])

    def flight_names(self, flights: Bools) -> str:
        """The locked ones first, and marked, since a lock is the easiest rule to lift."""
        is_locked = (self.scenario.flights["locked_fleet"] != "").to_numpy()
        locked = [f"{flight} (locked)" for flight in self.schedule.flights[flights & is_locked]]
        return listed([*locked, *self.schedule.flights[flights & ~is_locked]])


def gather_rules(scenario: Scenario) -> Rules:
    schedule = alone = build_schedule(scenario)
    if scenario.settings.same_fleet_per_flight_number:
        apart = scenario.settings.model_copy(update={"same_fleet_per_flight_number": False})
        alone = build_schedule(replace(scenario, settings=apart))
    has_aircraft = scenario.fleets["aircraft"].to_numpy() > 0
    own = alone.legal & has_aircraft
    legal = own & legal_for_all(own | schedule.optional[:, None], schedule.through)[schedule.through]
    # Such a flight is reported by itself; opening it keeps it from being blamed again for all that follows from it.
    legal[~legal.any(axis=1)] = True
    return Rules(scenario, schedule, own, legal, _groups(legal))


def _groups(legal: Bools) -> Bools:
    packed, flights = np.unique(np.packbits(legal, axis=1), axis=0, return_counts=True)
    sets = np.unpackbits(packed, axis=1, count=legal.shape[1]).astype(bool)
    size = sets.sum(axis=1)
    worth_testing = np.lexsort((-flights, size > 1))[:_MOST_GROUPS]
    groups: Bools = sets[worth_testing[np.argsort(size[worth_testing], kind="stable")]]
    return groups
