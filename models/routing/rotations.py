"""The table of aircraft rotations, which shows that the counted aircraft can fly the plan."""

from collections.abc import Iterator
from itertools import pairwise

import pandas as pd

from fleetplan.models.routing.flights import flights_to_route
from fleetplan.models.routing.lines import Leg, Line, chain, fly, follow
from fleetplan.models.scenario import Scenario

# A row a flight. A line with no departure in the period has one row: sequence 0, no flight_id, no times,
# and the station where it waits as both origin and destination. So each aircraft that is counted appears.
ROTATION_COLUMNS = {
    "fleet": "str",
    "rotation": "int64",  # from 1 within the fleet: a cycle of lines that its aircraft fly in turn
    "aircraft": "str",  # a line of flying within the horizon, such as "A320-3"
    "next_aircraft": "str",  # the line that it continues as; "" if the plan does not repeat or balance there
    "sequence": "int64",  # from 1 within the line
    "flight_id": "str",
    "origin": "str",
    "destination": "str",
    "day": "Int64",  # local, as are departure and arrival
    "departure": "str",
    "arrival": "str",
    "departure_minute": "Int64",  # UTC, from the horizon's first midnight; the two below may pass the period's end
    "arrival_minute": "Int64",
    "ready_minute": "Int64",
    "check_until_minute": "Int64",  # the end of the stay after the flight, if that is a check
}


def build_rotations(scenario: Scenario, assignment: pd.DataFrame, routing: pd.DataFrame | None = None) -> pd.DataFrame:
    """Those of a legal `routing`, or else first in, first out."""
    flown = flights_to_route(scenario, assignment)
    period = scenario.settings.period_minutes if scenario.settings.cyclic else None
    rows: list[dict[str, object]] = []
    for fleet in scenario.fleets["fleet"]:
        own = flown[flown["fleet"] == fleet]
        lines = fly(_legs(own), period) if routing is None else follow(_legs(own), _onward(own, routing), period)
        rows += _fleet_rows(fleet, chain(lines))
    checks = (
        pd.Series() if routing is None else routing[routing["maintenance"]].set_index("flight_id")["ground_minutes"]
    )
    details = flown[["flight_id", "day", "departure", "arrival"]].assign(
        departure_minute=flown["leaves"],
        arrival_minute=flown["lands"],
        ready_minute=flown["ready"],
        check_until_minute=flown["lands"] + flown["flight_id"].map(checks).astype(float),
    )
    table = pd.DataFrame(rows, columns=["row", *(name for name in ROTATION_COLUMNS if name not in details)])
    table = table.join(details, on="row").fillna({"flight_id": "", "departure": "", "arrival": ""})
    return table[list(ROTATION_COLUMNS)].astype(ROTATION_COLUMNS)


def first_in_first_out(scenario: Scenario, flown: pd.DataFrame) -> pd.DataFrame:
    """The routing, with no checks, of flights that balance."""
    period = scenario.settings.period_minutes if scenario.settings.cyclic else None
    pairs: list[tuple[int, int]] = []
    for _, own in flown.groupby("fleet"):
        for rotation in chain(fly(_legs(own), period)):
            legs = [leg.row for line in rotation for leg in line.legs]
            pairs += pairwise(legs + legs[:1] * bool(period))
    before, after = (flown.loc[[pair[end] for pair in pairs]].reset_index(drop=True) for end in range(2))
    wait = after["leaves"] - before["ready"]
    ground = before["ready"] - before["lands"] + (wait % period if period else wait)
    return before[["flight_id"]].assign(next_flight_id=after["flight_id"], ground_minutes=ground)


def _legs(flown: pd.DataFrame) -> list[Leg]:
    return [Leg(*leg) for leg in flown[["origin", "destination", "leaves", "ready"]].itertuples()]


def _onward(flown: pd.DataFrame, routing: pd.DataFrame) -> dict[int, tuple[int, int]]:
    row = dict(zip(flown["flight_id"], flown.index, strict=True))
    turns = flown.merge(routing[routing["next_flight_id"] != ""], on="flight_id")
    leaves_again = turns["lands"] + turns["ground_minutes"]
    return {
        row[one]: (row[other], int(at))
        for one, other, at in zip(turns["flight_id"], turns["next_flight_id"], leaves_again, strict=True)
    }


def _fleet_rows(fleet: str, rotations: list[list[Line]]) -> Iterator[dict[str, object]]:
    in_order = [(number, line) for number, rotation in enumerate(rotations, 1) for line in rotation]
    names = {line: f"{fleet}-{place}" for place, (_, line) in enumerate(in_order, 1)}
    for number, line in in_order:
        following = names[line.following] if line.following else ""
        aircraft = {"fleet": fleet, "rotation": number, "aircraft": names[line], "next_aircraft": following}
        if not line.legs:
            yield aircraft | {"sequence": 0, "row": -1, "origin": line.station, "destination": line.station}
        for sequence, leg in enumerate(line.legs, 1):
            yield aircraft | {
                "sequence": sequence,
                "row": leg.row,
                "origin": leg.origin,
                "destination": leg.destination,
            }
