"""Cover: each flight has exactly one known fleet."""

import pandas as pd

from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.scenario import Scenario


def _plan_rows(assignment: pd.DataFrame) -> pd.DataFrame:
    return assignment[["flight_id", "fleet"]].astype("str").fillna("")


def cover_faults(scenario: Scenario, assignment: pd.DataFrame) -> list[str]:
    plan, schedule = _plan_rows(assignment), scenario.flights["flight_id"]
    scheduled = plan["flight_id"].isin(schedule)
    given = plan[scheduled & (plan["fleet"] != "")]
    problems = {
        "The plan gives no fleet to {}": schedule[~schedule.isin(given["flight_id"])],
        "The plan has more than one row for {}": plan["flight_id"][scheduled & plan["flight_id"].duplicated()],
        "The plan names {} that the schedule does not have": plan["flight_id"][~scheduled].replace("", "(blank)"),
    }
    faults = [
        f"{sentence.format(counted(flights.nunique(), 'flight'))}: {listed(flights.unique())}."
        for sentence, flights in problems.items()
        if len(flights)
    ]
    strangers = given[~given["fleet"].isin(scenario.fleets["fleet"])]
    return faults + [
        f"Fleet {fleet} is not in the fleets table, but is given {counted(len(flights), 'flight')}: {listed(flights)}."
        for fleet, flights in strangers.groupby("fleet")["flight_id"]
    ]


def flown_flights(scenario: Scenario, assignment: pd.DataFrame) -> pd.DataFrame:
    """The flights that have a known fleet (the first, if several), each with that fleet's columns and its `type`.

    The index is the flight's row in the flights table. `leaves` and `ready` are minutes from the counting line,
    which is the horizon's first UTC midnight.
    """
    settings, plan = scenario.settings, _plan_rows(assignment)
    plan = plan[plan["fleet"].isin(scenario.fleets["fleet"])].drop_duplicates("flight_id")
    flights = scenario.flights.assign(row=range(len(scenario.flights)))
    flown = flights.merge(plan, on="flight_id").merge(scenario.fleets, on="fleet").set_index("row").sort_index()
    station_turns = scenario.stations.set_index("station")["turn_minutes"]
    station_turn = station_turns.reindex(flown["destination"]).fillna(0).to_numpy()
    turn = flown["turn_minutes"].clip(lower=station_turn)
    leaves = flown["departure_minute"] % settings.period_minutes if settings.cyclic else flown["departure_minute"]
    return flown.assign(leaves=leaves, ready=leaves + flown["block_minutes"] + turn, type=flown[settings.purity_by])
