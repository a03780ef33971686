"""The assignment problem, in the terms that the formulation and the search share.

The unit of decision is a bundle: flights that every legal plan gives to one fleet. A plan is a fleet for each bundle.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.graphs import components, membership
from fleetplan.models.money import Money
from fleetplan.models.network import Network
from fleetplan.models.purity import fleet_types, station_limits
from fleetplan.models.scenario import Scenario
from fleetplan.models.schedule import Schedule, build_schedule, legal_for_all
from fleetplan.models.timelines import Timelines, build_timelines


@dataclass(frozen=True, eq=False)
class Problem:
    schedule: Schedule
    money: Money
    aircraft: Ints  # owned, by fleet
    type_of: Ints  # by fleet
    bundle_of: Ints  # by flight
    legal: Bools  # bundles x fleets
    timelines: Timelines
    visits: sp.csr_array  # stations x bundles
    stated_limit: Floats  # types by station; inf where there is none
    soft_limits: bool  # the limits may be exceeded at a price, to find out which ones stand in the way

    @cached_property
    def types(self) -> sp.csr_array:
        """Types x fleets."""
        return membership(self.type_of, int(self.type_of.max()) + 1)

    @cached_property
    def limit(self) -> Floats:
        """The stated limits that need constraints. One is met anyway if the station has no more bundles than that."""
        most_types = np.minimum(self.visits.sum(axis=1), self.types.shape[0])
        return np.where(self.stated_limit >= most_types, np.inf, self.stated_limit)

    @cached_property
    def counts_types(self) -> Bools:
        """The stations at which the model must know which types are in use."""
        return np.isfinite(self.limit) | (self.money.per_station_type > 0)

    @cached_property
    def minds_types(self) -> Bools:
        return self.counts_types | np.isfinite(self.stated_limit)

    @cached_property
    def has_one_type(self) -> Bools:
        return np.isin(self.limit, [] if self.soft_limits else [1])

    @cached_property
    def leg_profit(self) -> Floats:
        return self.by_bundle(self.money.revenue - self.money.cost)

    def by_bundle(self, by_flight: Floats) -> Floats:
        summed: Floats = membership(self.bundle_of, len(self.legal)) @ by_flight
        return summed

    def only(self, plan: Ints) -> Bools:
        """Bundles x fleets, true at the plan's choices."""
        chosen: Bools = plan[:, None] == np.arange(len(self.aircraft))
        return chosen

    def types_seen(self, choices: Bools) -> Bools:
        """Stations x types: whether any of the choices brings the type to the station."""
        seen: Bools = self.visits @ choices.astype(float) @ self.types.T > 0
        return seen


def build_problem(scenario: Scenario, network: Network, money: Money, *, soft_limits: bool = False) -> Problem:
    schedule, type_of = build_schedule(scenario), fleet_types(scenario)
    limit = station_limits(scenario)["limit"].fillna(np.inf).to_numpy(float)
    one_fleet = _one_fleet_stations(schedule, np.full_like(limit, np.inf) if soft_limits else limit, type_of)
    bundle_of = _bundles(schedule, one_fleet)
    legal = legal_for_all(schedule.legal, bundle_of)
    flight, station = schedule.touches()
    visits = sp.csr_array((np.ones(len(flight)), (station, bundle_of[flight])), shape=(len(limit), len(legal)))
    visits.data[:] = 1
    timelines = build_timelines(network, schedule, bundle_of, legal, one_fleet)
    aircraft = scenario.fleets["aircraft"].to_numpy(np.int64)
    return Problem(schedule, money, aircraft, type_of, bundle_of, legal, timelines, visits, limit, soft_limits)


def _one_fleet_stations(schedule: Schedule, limit: Floats, type_of: Ints) -> Bools:
    """Stations that can see one fleet only: by a limit of one type where no type has two fleets, or by balance."""
    flight, station = schedule.touches()
    may_visit = membership(station, len(limit)) @ schedule.legal[flight] > 0
    fleets_of_type = may_visit @ membership(type_of, int(type_of.max()) + 1).T
    pure: Bools = (limit == 1) & (fleets_of_type.max(axis=1) <= 1)
    balanced = np.bincount(schedule.origin, minlength=len(limit)) * 2 == schedule.operations
    return (pure | (schedule.operations == 2)) & balanced if schedule.cyclic else pure


def _bundles(schedule: Schedule, one_fleet: Bools) -> Ints:
    """Join flights through a graph whose further vertices are the flight numbers and the one-fleet stations."""
    flights = len(schedule.flights)
    flight, station = schedule.touches()
    joined = one_fleet[station]
    tails = np.concatenate([np.arange(flights), flight[joined]])
    heads = np.concatenate([flights + schedule.through, 2 * flights + station[joined]])
    component = components(2 * flights + len(one_fleet), tails, heads)[:flights]
    return np.unique(component, return_inverse=True)[1]
