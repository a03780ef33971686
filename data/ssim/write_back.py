"""A plan as the SSIM file that it came from, changed only where a flight's fleet, time or onward flight is."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pandas as pd

from fleetplan.data.reading.files.loading import load_table
from fleetplan.data.reading.files.sources import locate
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.schedule.operations import day_suffixes
from fleetplan.data.reading.schemas import FLEETS
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.equipment import Equipment, fleet_of, read_equipment, seats_in
from fleetplan.data.ssim.legs import Leg
from fleetplan.data.ssim.rewriting import rewritten
from fleetplan.data.ssim.schedule import keeps_aircraft, select_operations
from fleetplan.data.ssim.splitting import Change
from fleetplan.models.assignment import as_assignment
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import MINUTES_PER_DAY


def refleeted_ssim(
    scenario_path: Path, scenario: Scenario, assignment: pd.DataFrame, routing: pd.DataFrame | None = None
) -> bytes | None:
    """None if the schedule is not SSIM, or if the plan uses a fleet without a type, of which reading has warned."""
    findings = Findings()
    sources = locate(scenario_path, findings)
    findings.raise_faults()
    if not sources["flights"].is_ssim:
        return None
    equipment = read_equipment(load_table(sources["fleets"], FLEETS, scenario.settings, findings))
    schedule = select_operations(sources["flights"].path, equipment, scenario.settings, findings)
    findings.raise_faults()
    operations = schedule.operations
    ids = operations["name"] + day_suffixes(operations, schedule.horizon, by_route=True)
    if set(ids) != set(scenario.flights["flight_id"]):
        raise refusal(str(sources["flights"]), "has changed since the plan was made", "Run the scenario again.")
    plan = (
        as_assignment(assignment).drop_duplicates("flight_id").set_index("flight_id").reindex(ids).set_axis(ids.index)
    )
    is_cargo = operations["leg"].map(lambda leg: keeps_aircraft(leg, scenario.settings)).astype(bool)
    is_optional = ids.map(scenario.flights.set_index("flight_id")["optional"])
    operations = operations.assign(
        fleet=plan["fleet"].where(plan["fleet"].isin(scenario.fleets["fleet"]) & ~is_cargo, ""),  # blank: as it was
        shift=plan["shift_minutes"].fillna(0).astype(int),
        dropped=(plan["fleet"] == "") & is_optional,
        onward=None
        if routing is None
        else ids.map(_onward_fields(routing, dict(zip(ids, operations["leg"], strict=True)))),
    )
    seats = dict(zip(scenario.fleets["fleet"], scenario.fleets["seats"], strict=True))
    used = [fleet for fleet in equipment if fleet.fleet in set(operations["fleet"])]
    if not all(fleet.types for fleet in used):
        return None
    written = {
        fleet.fleet: (fleet.types[0], _configuration(fleet, seats[fleet.fleet], schedule.legs)) for fleet in used
    }
    changes = _changes(operations, equipment, written)
    return replace(schedule.file, records=rewritten(schedule.file.records, schedule.legs, changes)).to_bytes()


def _configuration(fleet: Equipment, seats: int, legs: list[Leg]) -> str:
    """The fleet's own, or else the file's commonest with its type and seats, or else one cabin."""
    in_file = Counter(
        leg.record[at.CONFIGURATION].strip() for leg in legs if leg.record[at.AIRCRAFT_TYPE] in fleet.types
    )
    fitting = (configuration for configuration, _ in in_file.most_common() if seats_in(configuration) == seats)
    return fleet.configuration or next(fitting, f"Y{seats}")


def _changes(
    operations: pd.DataFrame, equipment: list[Equipment], written: dict[str, tuple[str, str]]
) -> dict[Leg, dict[int, Change]]:
    fleets_leaving = operations.groupby(["flight_number", "origin"])["fleet"].agg(set).to_dict()
    changes: dict[Leg, dict[int, Change]] = {}
    for leg, day, fleet, shift, dropped, routed in operations[
        ["leg", "file_date", "fleet", "shift", "dropped", "onward"]
    ].values:
        change = same = Change(leg.record[at.AIRCRAFT_TYPE], leg.record[at.CONFIGURATION], leg.record[at.ONWARD_FLIGHT])
        if fleet not in ("", fleet_of(leg.record, equipment)):
            aircraft_type, configuration = written[fleet]
            keeps_onward = fleets_leaving.get((_onward_flight(leg), leg.destination)) == {fleet}
            stated = configuration if leg.record[at.CONFIGURATION].strip() else ""
            change = Change(aircraft_type, stated, same.onward_flight if keeps_onward else "")
        onward = routed if isinstance(routed, str) else change.onward_flight
        if (change := replace(change, onward_flight=onward, shift=shift, dropped=dropped)) != same:
            changes.setdefault(leg, {})[day] = change
    return changes


def _onward_flight(leg: Leg) -> str:
    """The field holds an airline, a number, a layover and a suffix."""
    field = leg.record[at.ONWARD_FLIGHT]
    return field[:3].strip() + field[3:7].strip().lstrip("0") + field[8].strip()


def _onward_fields(routing: pd.DataFrame, legs: dict[str, Leg]) -> dict[str, str]:
    """The layover counts whole days on the ground. A flight that goes on under its own number names no other."""
    fields = {}
    for flight, following, minutes in routing[["flight_id", "next_flight_id", "ground_minutes"]].dropna().values:
        before, after, days = legs[flight].record, legs[following].record, min(minutes // MINUTES_PER_DAY, 9)
        is_same = legs[flight].flight_number == legs[following].flight_number and not days
        is_later_leg = is_same and int(after[at.LEG_SEQUENCE]) > int(before[at.LEG_SEQUENCE])
        field = f"{after[at.AIRLINE]}{after[at.FLIGHT_NUMBER]}{days or ' '}{after[at.SUFFIX]}"
        fields[flight] = " " * len(field) if is_later_leg else field
    return fields
