"""Cover: each flight has exactly one known fleet, unless it is optional, and leaves within its window."""

import pandas as pd

from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.scenario import Scenario


def _plan_rows(assignment: pd.DataFrame) -> pd.DataFrame:
    shift = assignment["shift_minutes"].fillna(0) if "shift_minutes" in assignment else 0
    return assignment[["flight_id", "fleet"]].astype("str").fillna("").assign(shift_minutes=shift)


def cover_faults(scenario: Scenario, assignment: pd.DataFrame) -> list[str]:
    plan, schedule = _plan_rows(assignment), scenario.flights["flight_id"]
    scheduled = plan["flight_id"].isin(schedule)
    given = plan[scheduled & (plan["fleet"] != "")]
    is_dropped = scenario.flights["optional"] & schedule.isin(plan["flight_id"])
    window = scenario.flights.set_index("flight_id")["retime_minutes"].fillna(scenario.settings.retime_minutes)
    too_far = given["shift_minutes"].abs() > given["flight_id"].map(window).astype(float)
    problems = {
        "The plan gives no fleet to {}": schedule[~schedule.isin(given["flight_id"]) & ~is_dropped],
        "The plan moves {} by more than retime_minutes": given["flight_id"][too_far],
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
    leaves = flown["departure_minute"] + flown["shift_minutes"].astype(int)
    leaves = leaves % settings.period_minutes if settings.cyclic else leaves
    return flown.assign(leaves=leaves, ready=leaves + flown["block_minutes"] + turn, type=flown[settings.purity_by])
