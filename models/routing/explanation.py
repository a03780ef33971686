"""Why a fleet cannot be routed through its checks. Each remedy that is named has been tried, and is enough."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fleetplan.models.common.formatting import listed
from fleetplan.models.routing.fleet import FleetRules, fleet_flights
from fleetplan.models.routing.router import Routed, route_fleet

MOST_NEW_AIRCRAFT = 2


def explain(routed: Routed) -> str:
    fleet, rules, name = routed.fleet, routed.fleet.rules, routed.name
    run = max(fleet.overdue_runs(routed.links), key=len)
    flights, stays = listed(fleet.flights["flight_id"].iloc[run]), routed.links.ground[run][fleet.slots.at_base[run]]
    if not len(stays):
        lack = f"the aircraft that flies {flights} lands at no base of its own"
    elif not routed.links.is_check[run].any():
        lack = f"the aircraft that flies {flights} stays at a base for {stays.max()} minutes at most"
    else:
        lack = f"the aircraft that flies {flights} goes too long between stays of that length at a base"
    verb = "cannot be routed" if routed.is_impossible else "was not routed"
    mends = [
        words for words, eased in _easings(routed) if route_fleet(name, fleet_flights(fleet.flights, eased), 0).is_legal
    ]
    return (
        f"Fleet {name} {verb} through a check of {rules.check_minutes} minutes every {rules.interval / 60:g} hours: "
        f"in the nearest routing found, {lack}." + (f" It can be if {'; or if '.join(mends)}." if mends else "")
    )


def _easings(routed: Routed) -> Iterator[tuple[str, FleetRules]]:
    fleet, rules, links = routed.fleet, routed.fleet.rules, routed.links
    runs, stations = fleet.overdue_runs(links), fleet.flights["destination"].to_numpy()
    longest = [run[np.argmax(links.ground[run] * ~fleet.slots.at_base[run])] for run in runs]
    if new := sorted(set(stations[longest]) - rules.bases):
        yield f"maintains names it at {', '.join(new)}", replace(rules, bases=rules.bases | set(new))
    unchecked = [links.ground[run] * (fleet.slots.at_base[run] & ~links.is_check[run]) for run in runs]
    if shorter := int(min(stays.max() for stays in unchecked)):
        yield f"maintenance_minutes is {shorter}", replace(rules, check_minutes=shorter)
    if all(links.is_check[run].any() for run in runs):
        block = fleet.flights["block_minutes"].to_numpy()
        hours = math.ceil(max((block[run] + links.ground[run] * ~links.is_check[run]).sum() for run in runs) / 60)
        yield f"maintenance_interval_hours is {hours}", replace(rules, interval=60 * hours)
    more = min(len(runs), MOST_NEW_AIRCRAFT)
    yield f"it has {more} more aircraft", replace(rules, owned=rules.owned + more)
