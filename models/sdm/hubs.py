"""Which stations are hubs, and how the rest fall into groups (thesis 3.6)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.graphs import components
from fleetplan.models.network.purity import station_limits
from fleetplan.models.network.schedule import Schedule, build_schedule
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.parameters import GENERATION


@dataclass(frozen=True, eq=False)
class Hubs:
    """stations: station, hub, group (NA for a hub).

    trade_off (table 3.3): hubs, added_hub, groups, largest_group_stations, largest_group_flights, hub_to_hub_flights.
    """

    stations: pd.DataFrame
    trade_off: pd.DataFrame


def choose_hubs(scenario: Scenario) -> Hubs:
    schedule = build_schedule(scenario)
    order, disconnecting = candidate_hubs(schedule)
    rank = np.argsort(order)
    trade_off = pd.DataFrame(
        {"hubs": count, "added_hub": schedule.stations[order[count - 1]]} | _sizes(schedule, rank < count)
        for count in range(1, max(disconnecting, 1) + 1)
    )
    largest = trade_off["largest_group_flights"].to_numpy()
    small_subproblems = rank <= np.argmax(largest <= GENERATION.small_group * largest[-1])
    limit = station_limits(scenario)["limit"].to_numpy()
    own = schedule.stations.isin(scenario.stations.loc[scenario.stations["hub"], "station"])
    match scenario.settings.hubs:
        case "auto" if own.any():
            is_hub = own
        case "auto":  # a station without a limit gains nothing from a subproblem
            is_hub = small_subproblems | (np.isnan(limit) & np.isfinite(limit).any())
        case "min-subproblem":
            is_hub = small_subproblems
        case "disconnect":
            is_hub = rank < disconnecting
        case "non-sp1":
            is_hub = (rank < disconnecting) | (limit != 1)
        case count:
            is_hub = rank < count
    group = pd.Series(_groups(schedule, is_hub), dtype="Int64").mask(is_hub)
    return Hubs(pd.DataFrame({"station": schedule.stations, "hub": is_hub, "group": group}), trade_off)


def candidate_hubs(schedule: Schedule) -> tuple[Ints, int]:
    """All stations, each of the highest degree once those before it are gone; and how many leave no route at all."""
    stations = len(schedule.stations)
    adjacent = np.zeros((stations, stations), dtype=bool)
    adjacent[schedule.origin, schedule.destination] = adjacent[schedule.destination, schedule.origin] = True
    np.fill_diagonal(adjacent, False)
    degree = adjacent.sum(axis=1).astype(float)
    tie_break = schedule.operations / (schedule.operations.max() + 1)
    order, disconnecting = [], 0
    for _ in range(stations):
        hub = int(np.argmax(degree + tie_break))
        order.append(hub)
        disconnecting += bool(degree[hub] > 0)
        degree -= adjacent[hub]
        degree[hub] = -np.inf
    return np.array(order), disconnecting


def _groups(schedule: Schedule, is_hub: Bools) -> Ints:
    """The group of each spoke, from 0; -1 for a hub."""
    between_spokes = ~is_hub[schedule.origin] & ~is_hub[schedule.destination]
    component = components(len(is_hub), schedule.origin[between_spokes], schedule.destination[between_spokes])
    group = np.full(len(is_hub), -1)
    group[~is_hub] = np.unique(component[~is_hub], return_inverse=True)[1]
    return group


def _sizes(schedule: Schedule, is_hub: Bools) -> dict[str, int]:
    group = _groups(schedule, is_hub)
    of_flight = np.maximum(group[schedule.origin], group[schedule.destination])
    return {
        "groups": int(group.max()) + 1,
        "largest_group_stations": int(np.bincount(group[group >= 0]).max(initial=0)),
        "largest_group_flights": int(np.bincount(of_flight[of_flight >= 0]).max(initial=0)),
        "hub_to_hub_flights": int((of_flight < 0).sum()),
    }
