"""The sequences of flights that a passenger might take."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from fleetplan.models.common.arrays import Bools, Floats, Ints, ranges
from fleetplan.models.network.schedule import Schedule
from fleetplan.models.scenario import Scenario

MOST_LEGS = 3


@dataclass(frozen=True, eq=False)
class Paths:
    legs: Ints  # paths x MOST_LEGS: flights, and then -1
    market: Ints  # origin * stations + destination
    minutes: Ints  # from the first departure to the last arrival
    changes: Ints  # stops at which the flight number changes
    through_stops: Ints

    def __getitem__(self, kept: Bools | Ints) -> "Paths":
        return Paths(*(values[kept] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Paths"]) -> "Paths":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class PathFinder:
    """A path visits no station twice, and is at most `max_detour` times as long as the shortest way there."""

    def __init__(self, scenario: Scenario, schedule: Schedule, is_wanted: Bools) -> None:
        """`is_wanted` is by market."""
        flights, self._schedule, self._settings = scenario.flights, schedule, scenario.settings
        self._is_wanted, self._block = is_wanted, flights["block_minutes"].to_numpy()
        has_distances = flights["distance_km"].notna().all()
        self._length = np.append(flights["distance_km" if has_distances else "block_minutes"].to_numpy(float), 0.0)
        self._longest = self._settings.max_detour * _shortest_ways(schedule, self._length[:-1]) * (1 + 1e-9)
        inbound, self._outbound, self._wait, self._is_through = _connections(scenario, schedule)
        self._first_connection = np.searchsorted(inbound, np.arange(len(flights) + 1))

    def paths_from(self, station: int) -> Paths:
        schedule, first = self._schedule, np.flatnonzero(self._schedule.origin == station)
        legs, none = np.full((len(first), MOST_LEGS), -1), np.zeros(len(first), dtype=np.int64)
        legs[:, 0] = first
        found = [
            Paths(legs, station * len(schedule.stations) + schedule.destination[first], self._block[first], none, none)
        ]
        for stop in range(1, self._settings.max_stops + 1):
            found.append(self._extended(found[-1], stop, station))
        paths = Paths.joined(found)
        is_direct = (self._length[paths.legs].sum(axis=1) <= self._longest[paths.market]) | (paths.legs[:, 1] < 0)
        return paths[self._is_wanted[paths.market] & is_direct]

    def _extended(self, paths: Paths, stop: int, origin: int) -> Paths:
        schedule, last = self._schedule, paths.legs[:, stop - 1]
        count = np.diff(self._first_connection)[last]
        earlier, connection = np.repeat(np.arange(len(last)), count), ranges(self._first_connection[last], count)
        flight = self._outbound[connection]
        destination = schedule.destination[flight]
        visited = np.column_stack([np.full(len(last), origin), schedule.destination[paths.legs[:, :stop]]])
        is_new = (visited[earlier] != destination[:, None]).all(axis=1)
        before, connection, flight = paths[earlier[is_new]], connection[is_new], flight[is_new]
        before.legs[:, stop], is_through = flight, self._is_through[connection]
        market = origin * len(schedule.stations) + schedule.destination[flight]
        minutes = before.minutes + self._wait[connection] + self._block[flight]
        return Paths(before.legs, market, minutes, before.changes + ~is_through, before.through_stops + is_through)


def _shortest_ways(schedule: Schedule, length: Floats) -> Floats:
    """By market, over the routes that are flown."""
    routes = np.full((len(schedule.stations),) * 2, np.inf)
    np.minimum.at(routes, (schedule.origin, schedule.destination), np.maximum(length, 1e-6))
    return np.asarray(shortest_path(routes).ravel())


def _connections(scenario: Scenario, schedule: Schedule) -> tuple[Ints, Ints, Ints, Bools]:
    """Inbound and outbound flight, by the first; the wait; and whether they share a number, and so need no minimum."""
    flights, period = scenario.flights, schedule.period
    lands = schedule.departure + flights["block_minutes"].to_numpy()
    least, most = (scenario.at_stations(f"{end}_connection_minutes", flights["destination"]) for end in ("min", "max"))
    departure, flight = schedule.departure, np.arange(len(flights))
    if schedule.cyclic:
        lands, most = lands % period, np.minimum(most, period - 1)
        departure, flight = np.append(departure, departure + period), np.tile(flight, 2)
    span = 2 * (np.ptp(np.append(departure, lands)) + most.max())  # keeps the stations apart on one axis
    order = np.argsort(place := schedule.origin[flight] * span + departure, kind="stable")
    first = np.searchsorted(place[order], schedule.destination * span + lands)
    count = np.searchsorted(place[order], schedule.destination * span + lands + most, side="right") - first
    inbound, at = np.repeat(np.arange(len(flights)), count), order[ranges(first, count)]
    outbound, wait = flight[at], departure[at] - lands[inbound]
    number = pd.factorize(flights["flight_number"].replace("", None))[0]
    is_through = (number[inbound] == number[outbound]) & (number[inbound] >= 0)
    kept = is_through | (wait >= least[inbound])
    return inbound[kept], outbound[kept], wait[kept], is_through[kept]
