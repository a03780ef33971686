"""The time-space network with node aggregation (thesis 2.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.network.islands import find_islands, spans_island_gap
from fleetplan.models.network.schedule import build_schedule
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Network:
    """One timeline for each station and fleet. Flights, fleets and stations are positions in the `Schedule`.

    nodes: station, fleet, first_minute, last_minute, after_island_gap; a timeline's nodes are adjacent and in order.
    arcs: flight, fleet, tail and head (nodes), crossings of the counting line, and shift; one for each legal three.
    islands: station (by name), island, first_minute, last_minute, flights.
    """

    nodes: pd.DataFrame
    arcs: pd.DataFrame
    islands: pd.DataFrame


def build_network(scenario: Scenario) -> Network:
    """A run of arrivals and the run of departures after it are one node."""
    schedule = build_schedule(scenario)
    flight, fleet = np.nonzero(schedule.legal)
    pair, shift = schedule.shifts(flight)
    flight, fleet = flight[pair], fleet[pair]
    departure = schedule.departure[flight] + shift
    departure = departure % schedule.period if schedule.cyclic else departure
    ready = departure + schedule.ready[flight, fleet] - schedule.departure[flight]
    crossings = ready // schedule.period if schedule.cyclic else np.zeros_like(ready)
    events = pd.DataFrame(
        {
            "station": np.concatenate([schedule.destination[flight], schedule.origin[flight]]),
            "fleet": np.tile(fleet, 2),
            "minute": np.concatenate([ready - crossings * schedule.period, departure]),
            # Arrivals sort first, so an aircraft that is ready at the very minute of a departure may take it.
            "departs": np.repeat([0, 1], len(flight)),
        }
    ).sort_values(["station", "fleet", "minute", "departs"])
    step = events.diff()
    opens_node = (step["station"] != 0) | (step["fleet"] != 0) | (step["departs"] < 0)
    events["node"] = opens_node.cumsum() - 1
    nodes = events.groupby("node").agg(
        station=("station", "first"),
        fleet=("fleet", "first"),
        first_minute=("minute", "min"),
        last_minute=("minute", "max"),
    )
    head, tail = np.split(events["node"].sort_index().to_numpy(), 2)
    arcs = pd.DataFrame(
        {"flight": flight, "fleet": fleet, "tail": tail, "head": head, "crossings": crossings, "shift": shift}
    )
    islands, gaps = find_islands(schedule)
    nodes = nodes.reset_index(drop=True)
    return Network(nodes.assign(after_island_gap=spans_island_gap(nodes, gaps, schedule)), arcs, islands)
