"""Flights, and flight numbers, that no fleet may fly."""

import numpy as np
import pandas as pd

from fleetplan.models.common.formatting import listed
from fleetplan.models.diagnosis.rules import Rules
from fleetplan.models.network.schedule import legal_for_all


def unflyable_flights(rules: Rules) -> list[str]:
    scenario = rules.scenario
    flights = scenario.flights.iloc[np.flatnonzero(~rules.own.any(axis=1) & ~rules.schedule.optional)].to_dict(
        "records"
    )
    if not flights:
        return []
    ruled = scenario.economics.dropna(subset="allowed")
    allowed = dict(zip(zip(ruled["flight_id"], ruled["fleet"], strict=True), ruled["allowed"], strict=True))
    bans = dict(zip(scenario.stations["station"], scenario.stations["forbidden_fleets"], strict=True))
    fleets = scenario.fleets.to_dict("records")
    reasons = []
    for flight in flights:
        lock, barred = flight["locked_fleet"], dict[str, list[str]]()
        for fleet in (fleet for fleet in fleets if lock in ("", fleet["fleet"])):
            name = fleet["fleet"]
            ruling = allowed.get((flight["flight_id"], name))
            banned_at = [end for end in (flight["origin"], flight["destination"]) if name in bans.get(end, ())]
            if banned_at:
                why = f"forbidden at {banned_at[0]} by forbidden_fleets"
            elif ruling is not None and not ruling:
                why = "not allowed by the economics table"
            elif ruling is None and flight["block_minutes"] > fleet["max_block_minutes"]:
                why = f"its {flight['block_minutes']} block minutes are beyond the range, max_block_minutes"
            else:
                why = "no aircraft"
            barred.setdefault(why, []).append(name)
        whys = "; ".join(f"{listed(names)}: {why}" for why, names in barred.items())
        subject = f"{flight['flight_id']} ({flight['origin']} to {flight['destination']})"
        reasons.append(
            f"{subject} is locked to {lock}, which may not fly it ({whys}). Change its locked_fleet or lift that rule."
            if lock
            else f"No fleet may fly {subject} ({whys}). Lift one of these rules or drop the flight."
        )
    return reasons


def split_flight_numbers(rules: Rules) -> list[str]:
    """Numbers whose legs can each be flown, but not by one fleet."""
    through, flights = rules.schedule.through, rules.scenario.flights
    flyable = rules.own | ~rules.own.any(axis=1, keepdims=True) | rules.schedule.optional[:, None]
    split = np.flatnonzero(~legal_for_all(flyable, through)[through].any(axis=1))
    ids, numbers, locks = (flights[column].tolist() for column in ("flight_id", "flight_number", "locked_fleet"))
    reasons = []
    for _, legs in pd.Series(split).groupby(through[split]):
        needs = "; ".join(
            f"{ids[leg]} {'is locked to' if locks[leg] else 'needs'} {rules.fleet_names(flyable[leg])}"
            for leg in legs
            if not flyable[leg].all()
        )
        reasons.append(
            f"No one fleet may fly all legs of flight number {numbers[legs.iloc[0]]}: {needs}. "
            "Lift one of these rules, or switch off same_fleet_per_flight_number."
        )
    return reasons
