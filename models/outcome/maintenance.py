"""A routing's checks and turns, and what it cost."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.outcome.changes import count_changed
from fleetplan.models.outcome.record import Summary
from fleetplan.models.outcome.valuation import Valuation
from fleetplan.models.routing.flights import flights_to_route
from fleetplan.models.routing.parameters import LONGEST_THROUGH_STOP, TIGHT_MINUTES
from fleetplan.models.routing.rotations import first_in_first_out
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import MINUTES_PER_DAY
from fleetplan.models.solution import Solution
from fleetplan.models.verify import check_plan

NIGHT_MINUTE = 180  # local; an aircraft on the ground then spends the night there


def routing_of(scenario: Scenario, assignment: pd.DataFrame) -> tuple[pd.DataFrame | None, list[str]]:
    """A routing for someone else's plan, or else why there is none. One that breaks other rules is not routed."""
    from fleetplan.models.routing.explanation import explain  # numba is slow to import
    from fleetplan.models.routing.router import Router

    if not scenario.has_maintenance or check_plan(scenario, assignment).faults:
        return None, []
    routed = (router := Router(scenario)).route(assignment)
    faults = [explain(fleet) for fleet in routed if not fleet.is_legal]
    return None if faults else router.table(routed), faults


def with_faults(plan: Valuation, faults: list[str]) -> Valuation:
    return replace(plan, verdict=replace(plan.verdict, faults=(*plan.verdict.faults, *faults)))


def maintenance_results(
    plan: Valuation, routing: pd.DataFrame, solution: Solution | None
) -> tuple[Summary, dict[str, pd.DataFrame]]:
    scenario = plan.scenario
    flights = flights_to_route(scenario, plan.flights)
    turns, usual = (_turns(flights, table) for table in (routing, first_in_first_out(scenario, flights)))
    before = solution.unrouted_profit if solution else None
    summary = {
        "checks": int(turns["maintenance"].sum()),
        "tight_turns": int(turns["is_tight"].sum()),
        "tight_turns_first_in_first_out": int(usual["is_tight"].sum()),
        "through_flights": int(turns["is_through"].sum()),
        "through_flights_first_in_first_out": int(usual["is_through"].sum()),
        "extra_aircraft": sum(plan.verdict.aircraft_used.values())
        - sum(check_plan(scenario, plan.flights).aircraft_used.values()),
        "profit_before_routing": before,
        "cost": None if before is None else before - plan.profit,
        "flights_changed": count_changed(solution.unrouted_assignment, plan.flights) if solution else None,
    }
    table = turns.rename(columns={"destination": "station"})
    columns = [*routing.columns[:4], "fleet", "station", "slack_minutes"]
    return summary, {"routing": table[columns], "base_nights": _base_nights(scenario, table)}


def _turns(flights: pd.DataFrame, routing: pd.DataFrame) -> pd.DataFrame:
    turns = flights.merge(routing, on="flight_id")
    ground = turns["ground_minutes"].astype(float)
    slack = ground - turns["ready"] + turns["lands"]
    onward = turns["next_flight_id"].map(flights.set_index("flight_id")["flight_number"])
    is_through = (onward == turns["flight_number"]) & (onward != "") & (ground <= LONGEST_THROUGH_STOP)
    return turns.assign(slack_minutes=slack, is_tight=slack < TIGHT_MINUTES, is_through=is_through)


def _base_nights(scenario: Scenario, turns: pd.DataFrame) -> pd.DataFrame:
    """A row for each base and each fleet that it serves."""
    since_night = (
        turns["arrival"].str[:2].astype(int) * 60 + turns["arrival"].str[3:].astype(int) - NIGHT_MINUTE
    ) % MINUTES_PER_DAY
    nights = np.floor((since_night + turns["ground_minutes"].astype(float).fillna(0)) / MINUTES_PER_DAY)
    totals = (
        turns.assign(nights=nights, checks=turns["maintenance"])
        .groupby(["station", "fleet"])[["nights", "checks"]]
        .sum()
    )
    bases = [
        (station, fleet) for station, fleets in scenario.stations[["station", "maintains"]].values for fleet in fleets
    ]
    index = pd.MultiIndex.from_frame(pd.DataFrame(bases, columns=["station", "fleet"], dtype="str"))
    return totals.reindex(index, fill_value=0).astype("int64").reset_index()
