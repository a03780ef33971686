"""The assignment table, in which plans come and go: flight_id, fleet (blank if dropped) and shift_minutes."""

import numpy as np
import pandas as pd

from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import MINUTES_PER_DAY

ASSIGNMENT_COLUMNS = ["flight_id", "fleet", "shift_minutes"]


def as_assignment(table: pd.DataFrame) -> pd.DataFrame:
    """Its three columns alone. A missing shift is 0."""
    shift = table["shift_minutes"].fillna(0) if "shift_minutes" in table else 0
    names = table[ASSIGNMENT_COLUMNS[:2]].astype("str").fillna("")
    return names.assign(shift_minutes=shift).astype({"shift_minutes": "int64"}).reset_index(drop=True)


def by_flight(scenario: Scenario, assignment: pd.DataFrame) -> pd.DataFrame:
    """A row for each flight, in order: the first known fleet that the plan gives it, or else a blank and no shift."""
    plan = as_assignment(assignment)
    known = plan[plan["fleet"].isin(scenario.fleets["fleet"])].drop_duplicates("flight_id")
    return as_assignment(scenario.flights[["flight_id"]].merge(known, how="left", on="flight_id"))


def current_assignment(scenario: Scenario, plan: pd.DataFrame) -> pd.DataFrame:
    """Today's plan. A flight with no current_fleet is flown as in `plan`, which has a row for each flight."""
    current = scenario.flights["current_fleet"].to_numpy()
    fleet, shift = np.where(current != "", current, plan["fleet"]), np.where(current != "", 0, plan["shift_minutes"])
    return as_assignment(plan.assign(fleet=fleet, shift_minutes=shift))


def retimed_flights(scenario: Scenario, plan: pd.DataFrame) -> pd.DataFrame:
    """The flights table at the times of `plan`, which has a row for each flight."""
    flights, shift = scenario.flights.reset_index(drop=True), plan["shift_minutes"].to_numpy()
    if not shift.any():
        return flights
    local = {
        end: flights[end].str[:2].astype(int) * 60 + flights[end].str[3:].astype(int) + shift
        for end in ("departure", "arrival")
    }
    clocks = {end: [f"{at // 60 % 24:02d}:{at % 60:02d}" for at in minutes] for end, minutes in local.items()}
    days = scenario.settings.period_minutes // MINUTES_PER_DAY
    day = (flights["day"] - 1 + local["departure"] // MINUTES_PER_DAY) % days + 1
    return flights.assign(**clocks, day=day, departure_minute=flights["departure_minute"] + shift)
