"""A successor for every flight, so that each aircraft has its checks."""

from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.clock import core_count
from fleetplan.models.network.maintenance import build_maintenance
from fleetplan.models.network.schedule import build_schedule
from fleetplan.models.routing.annealing import Links, anneal
from fleetplan.models.routing.exact import route_exactly
from fleetplan.models.routing.fleet import FleetFlights, FleetRules, fleet_flights
from fleetplan.models.routing.flights import flights_to_route
from fleetplan.models.routing.parameters import IMPROVING, MENDING, Cooling
from fleetplan.models.scenario import Scenario
from fleetplan.models.solution import ROUTING_COLUMNS


@dataclass(frozen=True, eq=False)
class Routed:
    """One fleet's best routing so far."""

    name: str
    fleet: FleetFlights
    links: Links
    is_legal: bool
    is_impossible: bool = False  # it is proven that these flights have no legal routing


class Router:
    """It remembers each fleet's flights and their routing, so that a small change to a plan is quick to route."""

    def __init__(self, scenario: Scenario) -> None:
        schedule, self._scenario = build_schedule(scenario), scenario
        checks = build_maintenance(scenario, schedule)
        self._rules = {
            name: FleetRules(
                period=schedule.period * schedule.cyclic,
                owned=int(owned),
                check_minutes=int(checks.check_minutes[at]),
                interval=int(checks.interval_minutes[at]) if checks.applies[at] else 0,
                bases=frozenset(schedule.stations[checks.is_base[:, at]]),
            )
            for at, (name, owned) in enumerate(scenario.fleets[["fleet", "aircraft"]].values)
        }
        self._known: dict[tuple[str, bytes], Routed] = {}

    def route(self, assignment: pd.DataFrame) -> list[Routed]:
        """The plan must keep every other rule."""
        by_fleet = flights_to_route(self._scenario, assignment).groupby("fleet", sort=False)
        with ThreadPoolExecutor(core_count(self._scenario.settings.threads)) as workers:
            return list(workers.map(lambda pair: self._routed(str(pair[0]), pair[1]), by_fleet))

    def table(self, routed: list[Routed]) -> pd.DataFrame:
        """Legal routings, with their turns improved, as ROUTING_COLUMNS in the order of the flights."""
        with ThreadPoolExecutor(core_count(self._scenario.settings.threads)) as workers:
            tables = list(workers.map(self._improved, routed))
        return (
            pd.concat(tables).sort_index().reset_index(drop=True) if tables else pd.DataFrame(columns=ROUTING_COLUMNS)
        )

    def _routed(self, name: str, flights: pd.DataFrame) -> Routed:
        key = name, flights["leaves"].reset_index().to_numpy().tobytes()
        if key not in self._known:
            self._known[key] = route_fleet(
                name, fleet_flights(flights, self._rules[name]), self._scenario.settings.seed
            )
        return self._known[key]

    def _improved(self, routed: Routed) -> pd.DataFrame:
        links, flights = deepcopy(routed.links), routed.fleet.flights
        _anneal(routed.fleet, links, 0, IMPROVING, self._scenario.settings.seed)
        return routing_table(flights, links)


def route_fleet(name: str, fleet: FleetFlights, seed: int) -> Routed:
    """With the fewest aircraft if it can be, and otherwise with the spare ones too."""
    links = fleet.links(fleet.first_in_first_out)
    is_legal = not fleet.overdue_runs(links)
    for spare in sorted({0, fleet.spare}):
        for cooling in MENDING:
            is_legal = is_legal or not _anneal(fleet, links, spare - fleet.extra_aircraft(links), cooling, seed)
    if is_legal:
        return Routed(name, fleet, links, True)
    verdict = route_exactly(fleet)
    return Routed(name, fleet, verdict.links or links, verdict.links is not None, verdict.is_impossible)


def _anneal(fleet: FleetFlights, links: Links, spare: int, cooling: Cooling, seed: int) -> int:
    room, steps = spare * max(fleet.rules.period, 1), cooling.steps * len(links.successor)
    return anneal(fleet.slots, links, room, steps, cooling.hot, cooling.cold, seed)


def routing_table(flights: pd.DataFrame, links: Links) -> pd.DataFrame:
    successor, ground, is_check = (values[: len(flights)] for values in (links.successor, links.ground, links.is_check))
    goes_on = successor < len(flights)
    return flights[["flight_id"]].assign(
        next_flight_id=np.where(goes_on, flights["flight_id"].to_numpy()[successor * goes_on], ""),
        ground_minutes=pd.Series(ground, flights.index, dtype="Int64").where(goes_on),
        maintenance=is_check & goes_on,
    )
