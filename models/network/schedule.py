"""What decides whether a plan can be flown, as arrays. No money."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Ints, ranges
from fleetplan.models.common.graphs import membership
from fleetplan.models.flight_numbers import flight_number_groups
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Schedule:
    flights: pd.Index
    fleets: pd.Index
    stations: pd.Index
    origin: Ints
    destination: Ints
    departure: Ints  # UTC minute; within the period if the schedule is cyclic
    ready: Ints  # flights x fleets: departure, block and turn; may lie beyond the period
    legal: Bools  # flights x fleets
    through: Ints  # flights with the same value must have the same fleet
    optional: Bools
    reach: Ints  # the minutes by which each flight may move either way: a whole number of steps
    step: int
    period: int
    cyclic: bool

    @property
    def operations(self) -> Ints:
        """Arrivals and departures at each station."""
        return np.bincount(np.concatenate([self.origin, self.destination]), minlength=len(self.stations))

    @property
    def is_flexible(self) -> Bools:
        """By flight: it may be dropped or moved."""
        return self.optional | (self.reach > 0)

    def shifts(self, flights: Ints) -> tuple[Ints, Ints]:
        """Every move of each of these flights, the shortest first: its place among them, and the minutes."""
        count = 2 * (self.reach[flights] // self.step) + 1
        nth = ranges(0 * count, count)
        return np.repeat(np.arange(len(flights)), count), self.step * ((nth + 1) // 2) * (1 - 2 * (nth % 2))

    def touches(self) -> tuple[Ints, Ints]:
        """Every flight twice, with the station that it leaves and the one that it reaches."""
        return np.tile(np.arange(len(self.flights)), 2), np.concatenate([self.origin, self.destination])


def build_schedule(scenario: Scenario) -> Schedule:
    flights, settings = scenario.flights, scenario.settings
    ends, stations = pd.factorize(pd.concat([flights["origin"], flights["destination"]]), sort=True)
    origin, destination = np.split(ends.astype(np.int64), 2)
    station_turn = scenario.stations.set_index("station")["turn_minutes"].reindex(stations).fillna(0)
    turn = np.maximum(station_turn.to_numpy(np.int64)[destination, None], scenario.fleets["turn_minutes"].to_numpy())
    departure = flights["departure_minute"].to_numpy(np.int64)
    if settings.cyclic:
        departure = departure % settings.period_minutes
    through = flight_number_groups(scenario) if settings.same_fleet_per_flight_number else np.arange(len(flights))
    optional, legal = flights["optional"].to_numpy(bool), _legal(scenario)
    return Schedule(
        flights=pd.Index(flights["flight_id"]),
        fleets=pd.Index(scenario.fleets["fleet"]),
        stations=pd.Index(stations),
        origin=origin,
        destination=destination,
        departure=departure,
        ready=(departure + flights["block_minutes"].to_numpy(np.int64))[:, None] + turn,
        legal=legal & legal_for_all(legal | optional[:, None], through)[through],
        through=through,
        optional=optional,
        reach=scenario.retime_windows // settings.retime_step * settings.retime_step,
        step=settings.retime_step,
        period=settings.period_minutes,
        cyclic=settings.cyclic,
    )


def legal_for_all(legal: Bools, group_of: Ints) -> Bools:
    """Groups x fleets: whether the fleet may fly every flight of the group."""
    barred: Bools = membership(group_of, int(group_of.max()) + 1) @ ~legal > 0
    return ~barred


def pair_positions(pairs: pd.DataFrame, scenario: Scenario) -> tuple[Ints, Ints]:
    """Where the rows of a flight_id, fleet table lie in a flights x fleets array; -1 for an unknown name."""
    flight = pd.Index(scenario.flights["flight_id"]).get_indexer(pd.Index(pairs["flight_id"]))
    fleet = pd.Index(scenario.fleets["fleet"]).get_indexer(pd.Index(pairs["fleet"]))
    return flight.astype(np.int64), fleet.astype(np.int64)


def _legal(scenario: Scenario) -> Bools:
    flights, fleets = scenario.flights, scenario.fleets
    longest = fleets["max_block_minutes"].fillna(np.inf).to_numpy()
    legal: Bools = flights["block_minutes"].to_numpy()[:, None] <= longest
    ruled = scenario.economics.dropna(subset="allowed")
    legal[pair_positions(ruled, scenario)] = ruled["allowed"].to_numpy(bool)
    locked = pd.Index(fleets["fleet"]).get_indexer(pd.Index(flights["locked_fleet"]))[:, None]
    legal &= (locked < 0) | (locked == np.arange(len(fleets)))
    for station, forbidden in zip(scenario.stations["station"], scenario.stations["forbidden_fleets"], strict=True):
        if len(forbidden):
            here = (flights["origin"] == station) | (flights["destination"] == station)
            legal[np.ix_(here.to_numpy(), fleets["fleet"].isin(list(forbidden)).to_numpy())] = False
    return legal
