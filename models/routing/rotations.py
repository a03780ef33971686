"""The table of aircraft rotations, which shows that the counted aircraft can fly the plan."""

from collections.abc import Iterator

import pandas as pd

from fleetplan.models.routing.flights import flights_to_route
from fleetplan.models.routing.lines import Leg, Line, chain, fly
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
}


def build_rotations(scenario: Scenario, assignment: pd.DataFrame) -> pd.DataFrame:
    flown = flights_to_route(scenario, assignment)
    period = scenario.settings.period_minutes if scenario.settings.cyclic else None
    rows: list[dict[str, object]] = []
    for fleet in scenario.fleets["fleet"]:
        own = flown.loc[flown["fleet"] == fleet, ["origin", "destination", "leaves", "ready"]]
        rows += _fleet_rows(fleet, chain(fly([Leg(*leg) for leg in own.itertuples()], period)))
    details = flown[["flight_id", "day", "departure", "arrival"]].assign(
        departure_minute=flown["leaves"],
        arrival_minute=flown["lands"],
        ready_minute=flown["ready"],
    )
    table = pd.DataFrame(rows, columns=["row", *(name for name in ROTATION_COLUMNS if name not in details)])
    table = table.join(details, on="row").fillna({"flight_id": "", "departure": "", "arrival": ""})
    return table[list(ROTATION_COLUMNS)].astype(ROTATION_COLUMNS)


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
