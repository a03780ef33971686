"""The assignment problem, in the terms that the formulation and the search share.

The unit of decision is a bundle: flights that every legal plan gives to one fleet.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.graphs import components, incidence, membership
from fleetplan.models.fam.money import Money
from fleetplan.models.fam.options import DROPPED, Options
from fleetplan.models.fam.station_types import StationTypes
from fleetplan.models.fam.timelines import Timelines, build_timelines
from fleetplan.models.network.maintenance import Maintenance, build_maintenance
from fleetplan.models.network.purity import fleet_types, station_limits
from fleetplan.models.network.schedule import Schedule, build_schedule, legal_for_all
from fleetplan.models.network.time_space import Network
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Problem:
    scenario: Scenario
    schedule: Schedule
    money: Money
    bundle_of: Ints  # by flight
    options: Options
    timelines: Timelines
    types: StationTypes
    maintenance: Maintenance

    @cached_property
    def aircraft(self) -> Ints:
        """Owned, by fleet."""
        return self.scenario.fleets["aircraft"].to_numpy(np.int64)

    @cached_property
    def flights_in(self) -> sp.csr_array:
        """Bundles x flights."""
        return membership(self.bundle_of, self.options.bundles)

    @cached_property
    def of_fleet(self) -> sp.csr_array:
        """Fleets x options."""
        return membership(self.options.fleet, len(self.aircraft))

    @cached_property
    def flown_pairs(self) -> tuple[Ints, Ints]:
        """Each flight with each option that flies it."""
        options = self.options
        pairs = sp.coo_array(
            self.flights_in.T @ membership(np.where(options.is_flown, options.bundle, -1), options.bundles)
        )
        return pairs.row.astype(np.int64), pairs.col.astype(np.int64)

    @cached_property
    def leg_profit(self) -> Floats:
        return self.by_option(self.money.revenue) - self.cost + self.money.by_option

    @cached_property
    def cost(self) -> Floats:
        per_drop = self.flights_in @ np.broadcast_to(self.money.per_drop, len(self.bundle_of))
        return np.where(self.options.is_flown, self.by_option(self.money.cost), per_drop[self.options.bundle])

    @cached_property
    def aircraft_cost(self) -> Floats:
        """By option: the cost of the aircraft that it holds at the counting line."""
        cost: Floats = self.money.per_aircraft @ self.of_fleet * self.timelines.counted
        return cost

    def by_option(self, by_flight: Floats) -> Floats:
        """A flights x fleets table, or one column for all fleets, summed over the flights that each option flies."""
        by_bundle = np.broadcast_to(self.flights_in @ by_flight, (self.options.bundles, len(self.aircraft)))
        return np.where(self.options.is_flown, by_bundle[self.options.bundle, self.options.fleet], 0.0)

    def by_flight(self, weights: Floats) -> Floats:
        """Weights of options, as flights x fleets."""
        by_bundle = (self.of_fleet * weights) @ membership(self.options.bundle, self.options.bundles).T
        return np.asarray(by_bundle.T.toarray()[self.bundle_of])

    def shifts(self, plan: Ints) -> Ints:
        """By flight."""
        return self.options.shift[plan[self.bundle_of]]

    def has_options(self) -> bool:
        """Whether the stations' limits, taken alone, leave every bundle an option."""
        return self.options.covers(self.types.within_limits(self.options.every))


def build_problem(scenario: Scenario, network: Network, money: Money, *, soft_limits: bool = False) -> Problem:
    schedule, type_of = build_schedule(scenario), fleet_types(scenario)
    limit = station_limits(scenario)["limit"].fillna(np.inf).to_numpy(float)
    one_fleet = _one_fleet_stations(schedule, np.full_like(limit, np.inf) if soft_limits else limit, type_of)
    bundle_of, maintenance = _bundles(schedule, one_fleet), build_maintenance(scenario, schedule)
    options = _options(schedule, bundle_of)
    flight, station = schedule.touches()
    visits = incidence(station, bundle_of[flight], (len(limit), options.bundles))
    visits.data[:] = 1
    types = StationTypes(options, type_of, visits, limit, soft_limits, is_priced=money.per_station_type > 0)
    timelines = build_timelines(network, schedule, bundle_of, options, one_fleet & ~maintenance.is_base.any(axis=1))
    return Problem(scenario, schedule, money, bundle_of, options, timelines, types, maintenance)


def _options(schedule: Schedule, bundle_of: Ints) -> Options:
    legal, first_flight = legal_for_all(schedule.legal, bundle_of), np.unique(bundle_of, return_index=True)[1]
    bundle, fleet = np.nonzero(np.column_stack([legal, schedule.optional[first_flight]]))
    pair, shift = schedule.shifts(first_flight[bundle])
    fleet = np.where(fleet < legal.shape[1], fleet, DROPPED)[pair]
    kept = (fleet != DROPPED) | (shift == 0)
    return Options(len(legal), bundle[pair][kept], fleet[kept], shift[kept])


def _one_fleet_stations(schedule: Schedule, limit: Floats, type_of: Ints) -> Bools:
    """Stations that can see one fleet only: by a limit of one type where no type has two fleets, or by balance."""
    flight, station = schedule.touches()
    may_visit = membership(station, len(limit)) @ schedule.legal[flight] > 0
    fleets_of_type = may_visit @ membership(type_of, int(type_of.max()) + 1).T
    pure: Bools = (limit == 1) & (fleets_of_type.max(axis=1) <= 1)
    balanced = np.bincount(schedule.origin, minlength=len(limit)) * 2 == schedule.operations
    is_fixed = membership(station, len(limit)) @ schedule.is_flexible[flight] == 0
    one_fleet: Bools = (pure | (schedule.operations == 2)) & balanced if schedule.cyclic else pure
    return np.asarray(one_fleet & is_fixed)


def _bundles(schedule: Schedule, one_fleet: Bools) -> Ints:
    """Join flights through a graph whose further vertices are the flight numbers and the one-fleet stations."""
    flights = len(schedule.flights)
    flight, station = schedule.touches()
    joined, fixed = one_fleet[station], np.flatnonzero(~schedule.is_flexible)
    tails = np.concatenate([fixed, flight[joined]])
    heads = np.concatenate([flights + schedule.through[fixed], 2 * flights + station[joined]])
    component = components(2 * flights + len(one_fleet), tails, heads)[:flights]
    return np.unique(component, return_inverse=True)[1]
