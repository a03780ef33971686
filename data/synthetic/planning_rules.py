"""Rules that are added to a synthetic airline, each so that its known plan still keeps it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.scenario import Scenario, clean_table

CHECK_MINUTES, INTERVAL_HOURS = 360, 96
HUB_SHARE = 0.3  # of the busiest station's departures


def with_crew_limits(scenario: Scenario, known_plan: pd.DataFrame, margin: float) -> Scenario:
    minutes = scenario.flights["block_minutes"].groupby(known_plan["fleet"]).sum()
    hours = scenario.fleets["fleet"].map(minutes).fillna(0) / 60
    least, most = np.floor((1 - margin) * hours), np.ceil((1 + margin) * hours)
    return replace(scenario, fleets=scenario.fleets.assign(min_block_hours=least, max_block_hours=most))


def with_flexible_flights(scenario: Scenario, optional: float, retime: int, rng: np.random.Generator) -> Scenario:
    """A route is optional in both directions, so that dropping it leaves the schedule in balance."""
    route = np.unique(np.sort(scenario.flights[["origin", "destination"]].to_numpy(str)), axis=0, return_inverse=True)[
        1
    ]
    is_optional = rng.random(route.max() + 1)[route.ravel()] < optional
    return replace(scenario, flights=scenario.flights.assign(optional=is_optional, retime_minutes=retime or np.nan))


def with_maintenance(scenario: Scenario, known_plan: pd.DataFrame) -> Scenario:
    """Checks for every fleet. The busiest stations are bases for all, and others are added until the plan is routed."""
    from fleetplan.models.routing.router import Router  # numba is slow to import

    fleets = scenario.fleets.assign(
        maintenance_minutes=float(CHECK_MINUTES), maintenance_interval_hours=float(INTERVAL_HOURS)
    )
    departures = scenario.flights["origin"].value_counts()
    bases = {
        str(station): list(fleets["fleet"]) for station in departures.index[departures >= HUB_SHARE * departures.max()]
    }
    while True:
        stations = clean_table("stations", pd.DataFrame({"station": list(bases), "maintains": list(bases.values())}))
        scenario, added = replace(scenario, fleets=fleets, stations=stations), False
        for routed in Router(scenario).route(known_plan):
            for run in routed.fleet.overdue_runs(routed.links):
                stays = routed.links.ground[run] * ~routed.fleet.slots.at_base[run]
                served = bases.setdefault(routed.fleet.flights["destination"].iloc[run[stays.argmax()]], [])
                if routed.name not in served:
                    served.append(routed.name)
                    added = True
        if not added:
            return scenario
