"""One fleet's flights as slots for the annealing, with its first-in, first-out routing as the start."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Ints
from fleetplan.models.routing.annealing import Links, Slots, link, overdue, usage
from fleetplan.models.routing.lines import Leg, chain, fly


@dataclass(frozen=True)
class FleetRules:
    period: int  # 0 if the schedule does not repeat
    owned: int
    check_minutes: int
    interval: int  # minutes; 0 if the fleet needs no checks
    bases: frozenset[str]


@dataclass(frozen=True, eq=False)
class FleetFlights:
    flights: pd.DataFrame  # see `flights_to_route`. The fleet must balance if the schedule repeats
    rules: FleetRules
    slots: Slots
    first_in_first_out: Ints  # successors
    spare: int  # aircraft beyond the fewest that can fly the flights

    def links(self, successor: Ints, stretched: Ints | None = None) -> Links:
        stretch = np.isin(np.arange(len(successor)), [] if stretched is None else stretched)
        ground, is_check = zip(
            *(link(self.slots, at, to, stretch[at]) for at, to in enumerate(successor.tolist())), strict=True
        )
        return Links(successor.copy(), np.argsort(successor), np.array(ground), np.array(is_check))

    def extra_aircraft(self, links: Links) -> int:
        """Beyond the fewest."""
        used = sum(
            usage(self.slots, at, to, ground)
            for at, (to, ground) in enumerate(zip(links.successor, links.ground, strict=True))
        )
        if self.rules.period:
            used = (used + int(self.flights["block_minutes"].sum())) // self.rules.period
        return int(used) - (self.rules.owned - self.spare)

    def overdue_runs(self, links: Links) -> list[Ints]:
        """The flights from one check to the next wherever that is too long, and those of rotations with no check."""
        seen, runs = np.zeros(len(self.flights), dtype=np.int64), []
        for flight in range(len(seen)):
            if not seen[flight] and overdue(self.slots, links, flight, seen, flight + 1):
                runs.append(np.flatnonzero(seen == flight + 1))
        return runs


def fleet_flights(flights: pd.DataFrame, rules: FleetRules) -> FleetFlights:
    legs = [
        Leg(*leg) for leg in flights[["origin", "destination", "leaves", "ready"]].reset_index(drop=True).itertuples()
    ]
    lines = fly(legs, rules.period or None)
    rotations = [[leg.row for line in rotation for leg in line.legs] for rotation in chain(lines)]
    spare, stations = rules.owned - len(lines), flights["destination"].tolist()
    successor = dict(pair for rotation in rotations for pair in pairwise(rotation + rotation[:1] * bool(rules.period)))
    if not rules.period:
        _add_starts_and_ends(successor, stations, rotations, flights["origin"].tolist(), spare)

    def padded(values: "pd.Series[int] | Ints", filler: int = 0) -> Ints:
        return np.pad(np.asarray(values, dtype=np.int64), (0, len(stations) - len(flights)), constant_values=filler)

    station, ready = pd.factorize(pd.Series(stations))[0], padded(flights["ready"])
    order = np.lexsort((ready % rules.period if rules.period else ready, station))
    slots = Slots(
        *(len(flights), rules.period, rules.check_minutes, rules.interval),
        *(padded(flights["leaves"]), padded(flights["lands"]), ready),
        at_base=np.isin(stations, list(rules.bases)),
        number=padded(pd.factorize(flights["flight_number"].replace("", None))[0], -1),
        by_station=order,
        station_first=np.searchsorted(station[order], station[order]),
        station_count=np.bincount(station)[station[order]],
    )
    return FleetFlights(flights, rules, slots, np.array([successor[at] for at in range(len(stations))]), spare)


def _add_starts_and_ends(
    successor: dict[int, int], stations: list[str], rotations: list[list[int]], origins: list[str], spare: int
) -> None:
    """A slot serves once as a start and once as an end. These need not be at one station, as nothing follows an end."""
    for rotation in rotations:
        successor |= {len(stations): rotation[0], rotation[-1]: len(stations)}
        stations.append(origins[rotation[0]])
    for station, departures in pd.Series(origins).value_counts().items():
        for _ in range(min(spare, departures)):
            successor[len(stations)] = len(stations)
            stations.append(str(station))
