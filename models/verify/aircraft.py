"""Balance, and the number of aircraft that each fleet needs."""

import pandas as pd

from fleetplan.models.common.formatting import counted
from fleetplan.models.scenario import Scenario


def _movements(flown: pd.DataFrame, ready: "pd.Series[int]") -> pd.DataFrame:
    """In order of time, each change in the aircraft standing ready. One that is ready on the minute may leave."""
    arrivals = {"fleet": flown["fleet"], "station": flown["destination"], "minute": ready, "change": 1}
    departures = {"fleet": flown["fleet"], "station": flown["origin"], "minute": flown["leaves"], "change": -1}
    movements = pd.concat([pd.DataFrame(arrivals), pd.DataFrame(departures)])
    return movements.sort_values(["minute", "change"], ascending=[True, False], ignore_index=True)


def count_aircraft(scenario: Scenario, flown: pd.DataFrame) -> dict[str, int]:
    """Aircraft busy at the counting line, plus the fewest on the ground there that keep every station in stock."""
    period = scenario.settings.period_minutes
    crossings = flown["ready"] // period * int(scenario.settings.cyclic)
    movements = _movements(flown, flown["ready"] - crossings * period)
    movements["stock"] = movements.groupby(["fleet", "station"])["change"].cumsum()
    on_ground = -movements.groupby(["fleet", "station"])["stock"].min().clip(upper=0).groupby("fleet").sum()
    needed = on_ground + crossings.groupby(flown["fleet"]).sum()
    return {fleet: int(needed.get(fleet, 0)) for fleet in scenario.fleets["fleet"]}


def count_faults(scenario: Scenario, aircraft_used: dict[str, int]) -> list[str]:
    return [
        f"Fleet {fleet} needs {aircraft_used[fleet]} aircraft and has {owned}."
        for fleet, owned in zip(scenario.fleets["fleet"], scenario.fleets["aircraft"], strict=True)
        if aircraft_used[fleet] > owned
    ]


def balance_faults(scenario: Scenario, flown: pd.DataFrame) -> list[str]:
    if not scenario.settings.cyclic:
        return []
    movements = _movements(flown, flown["ready"])
    movements = movements.assign(arrivals=movements["change"] > 0, departures=movements["change"] < 0)
    totals = movements.groupby(["fleet", "station"], as_index=False)[["arrivals", "departures"]].sum()
    return [
        f"Fleet {fleet} does not balance at {station}: "
        f"{counted(arrivals, 'arrival')} and {counted(departures, 'departure')}."
        for fleet, station, arrivals, departures in totals.itertuples(index=False)
        if arrivals != departures
    ]
