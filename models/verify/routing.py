"""A routing: each flight's successor can be flown by the same aircraft, and every aircraft has its checks."""

from collections.abc import Iterator

import pandas as pd

from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.scenario import Scenario


def check_routing(
    scenario: Scenario, flown: pd.DataFrame, routing: pd.DataFrame
) -> tuple[list[str], dict[str, int] | None]:
    """The faults, and the aircraft that the routing takes by fleet, if it is whole enough to count them."""
    if faults := list(_cover_faults(scenario, flown, routing)):
        return faults, None
    turns = flown.merge(routing[["flight_id", "next_flight_id", "ground_minutes", "maintenance"]], on="flight_id")
    turns = turns.set_index("flight_id").astype({"ground_minutes": float})
    if wrong := _impossible_turns(scenario, turns):
        return [
            f"The routing has {counted(len(wrong), 'flight')} whose aircraft cannot fly the successor: {listed(wrong)}."
        ], None
    if scenario.settings.cyclic:
        needed = (turns["block_minutes"] + turns["ground_minutes"]).groupby(
            turns["fleet"]
        ).sum() // scenario.settings.period_minutes
    else:
        needed = (turns["next_flight_id"] == "").groupby(turns["fleet"]).sum()
    return list(_check_faults(scenario, turns)), {
        fleet: int(needed.get(fleet, 0)) for fleet in scenario.fleets["fleet"]
    }


def _cover_faults(scenario: Scenario, flown: pd.DataFrame, routing: pd.DataFrame) -> Iterator[str]:
    ids, given, onward = flown["flight_id"], routing["flight_id"], routing["next_flight_id"]
    named = pd.concat([given, onward[onward != ""]])
    problems = {
        "gives no successor to": pd.concat([ids[~ids.isin(given)], given[(onward == "") & scenario.settings.cyclic]]),
        "has more than one row for": given[given.duplicated()],
        "gives more than one predecessor to": onward[onward.duplicated() & (onward != "")],
        "names as flown, where the plan does not,": named[~named.isin(ids)],
    }
    for words, flights in problems.items():
        if len(flights):
            yield f"The routing {words} {counted(flights.nunique(), 'flight')}: {listed(flights.unique())}."


def _impossible_turns(scenario: Scenario, turns: pd.DataFrame) -> list[str]:
    before = turns[turns["next_flight_id"] != ""]
    after, lands = (
        turns.loc[before["next_flight_id"]].set_axis(before.index),
        before["leaves"] + before["block_minutes"],
    )
    error = lands + before["ground_minutes"] - after["leaves"]
    is_on_time = (error % scenario.settings.period_minutes if scenario.settings.cyclic else error) == 0
    is_same = (before["fleet"] == after["fleet"]) & (before["destination"] == after["origin"])
    return list(before.index[~(is_same & is_on_time & (lands + before["ground_minutes"] >= before["ready"]))])


def _check_faults(scenario: Scenario, turns: pd.DataFrame) -> Iterator[str]:
    """Where the schedule does not repeat, an aircraft has just been checked when its first flight leaves."""
    bases = {
        (station, fleet) for station, fleets in scenario.stations[["station", "maintains"]].values for fleet in fleets
    }
    at_base = [pair in bases for pair in zip(turns["destination"], turns["fleet"], strict=True)]
    is_check = (turns["ground_minutes"] >= turns["maintenance_minutes"]) & pd.Series(at_base, turns.index, dtype=bool)
    if len(false := turns.index[turns["maintenance"].astype(bool) & ~is_check]):
        yield f"The routing has a check that is too short, or not at a base, after {listed(false)}."
    turns = turns.assign(is_check=is_check)[turns["maintenance_interval_hours"].notna()]
    flights = turns[["next_flight_id", "block_minutes", "ground_minutes", "is_check"]].to_dict("index")
    unreached = dict.fromkeys(turns.index)
    for flight in turns.index[~turns.index.isin(turns["next_flight_id"][~turns["is_check"]])]:
        minutes = 0.0
        while True:
            del unreached[flight]
            own, minutes = flights[flight], minutes + flights[flight]["block_minutes"]
            if own["is_check"] or not own["next_flight_id"]:
                break
            flight, minutes = own["next_flight_id"], minutes + own["ground_minutes"]
        if minutes > 60 * (allowed := turns["maintenance_interval_hours"][flight]) + 1e-6:
            since = f"{minutes / 60:.1f} hours after its aircraft's last check"
            yield f"Flight {flight} lands {since}, and {allowed:g} are allowed."
    if unreached:
        yield f"The aircraft of {counted(len(unreached), 'flight')} never have a check: {listed(unreached)}."
