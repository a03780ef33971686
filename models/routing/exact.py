"""One fleet's routing as a MIP, which proves that there is none where the annealing finds none.

A binary chooses each link. since[d], the minutes from the last check to the landing of flight d, is at most the
interval, and along a link with no check it grows by the stay and the flight. So a rotation with no check is infeasible.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import membership
from fleetplan.models.lp.highs import solve_mip
from fleetplan.models.lp.program import Lp
from fleetplan.models.routing.annealing import Links, link, usage
from fleetplan.models.routing.fleet import FleetFlights

MOST_LINKS = 1500  # beyond this its weak relaxation proves nothing in the time
SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class Verdict:
    links: Links | None = None
    is_impossible: bool = False


def route_exactly(fleet: FleetFlights) -> Verdict:
    slots, start, flights, size = fleet.slots, fleet.first_in_first_out, len(fleet.flights), len(fleet.slots.leaves)
    if slots.station_count.sum() > MOST_LINKS:
        return Verdict()
    ways = {
        (arrival, departure, *link(slots, arrival, departure, stretch)): stretch
        for arrival, first, count in zip(
            slots.by_station.tolist(), slots.station_first, slots.station_count, strict=True
        )
        for departure in start[slots.by_station[first : first + count]].tolist()
        for stretch in (True, False)
    }
    arrival, departure, ground, is_check, is_stretched = np.array(
        [(*way, s) for way, s in ways.items() if way[2] >= 0]
    ).T
    taken = np.array([usage(slots, *way) for way in zip(arrival, departure, ground, strict=True)], dtype=float)
    block, unchecked = (slots.lands - slots.leaves)[:flights], np.flatnonzero(is_check == 0)
    room = fleet.rules.owned * slots.period - block.sum() if slots.period else fleet.rules.owned

    # The columns are the links, and then since - block for each flight.
    upper = np.append(np.ones(len(arrival)), slots.interval - block)
    if (upper < 0).any():
        return Verdict(is_impossible=True)
    lp = Lp.over(np.append(-taken, 0 * block), upper, np.arange(len(upper)) < len(arrival))
    for end in (arrival, departure):
        lp = lp.with_rows(membership(np.append(end, np.full(flights, -1)), size), np.ones(size), np.ones(size))
    lp = lp.with_rows(sp.csr_array(-lp.profit[None]), np.array([-np.inf]), np.array([float(room)]))
    before, after = (membership(end[unchecked], flights).T for end in (arrival, departure))
    chosen = membership(unchecked, len(arrival)).T * (slots.interval + ground[unchecked])[:, None]
    side = (slots.interval - block[arrival[unchecked]]).astype(float)
    lp = lp.with_rows(sp.hstack([chosen, before - after], format="csr"), np.full(len(side), -np.inf), side)
    answer = solve_mip(lp, Clock.start(SECONDS))
    if answer.values is None:
        return Verdict(is_impossible=answer.infeasible)
    used = np.flatnonzero(answer.values[: len(arrival)] > 0.5)
    links = fleet.links(departure[used][np.argsort(arrival[used])], arrival[used][is_stretched[used] > 0])
    return Verdict(None if fleet.overdue_runs(links) else links)
