"""The flights of the horizon in an SSIM file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.limits import MOST_ROWS, check_size, read_bytes
from fleetplan.data.reading.schedule.horizon import Horizon, chosen_horizon, describe_span, first_day
from fleetplan.data.reading.schedule.operations import (
    Timetable,
    build_timetable,
    chosen_carriers,
    name_by_route,
    without_repeats,
)
from fleetplan.data.reading.schedule.service_types import (
    CARGO_TYPES,
    SURFACE_TYPES,
    SURFACE_VEHICLES,
    report_left_out,
    report_locked_cargo,
)
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.equipment import Equipment, fleet_of
from fleetplan.data.ssim.itineraries import with_weeks_aligned
from fleetplan.data.ssim.legs import Leg, parse_legs
from fleetplan.data.ssim.records import SsimFile, split_records
from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.errors import InputFault
from fleetplan.models.settings import MINUTES_PER_DAY, Settings


@dataclass(frozen=True, eq=False)
class SsimSchedule:
    file: SsimFile
    legs: list[Leg]
    horizon: Horizon
    operations: pd.DataFrame  # also has `leg` and `file_date`, the day number on the file's own clock


def read_ssim(path: Path, equipment: Sequence[Equipment], settings: Settings, findings: Findings) -> Timetable:
    schedule = select_operations(path, equipment, settings, findings)
    operations = without_repeats(path.name, schedule.operations, findings)
    for leg in dict.fromkeys(operations["leg"]):
        _check_times(path.name, leg, findings)
    current = [fleet_of(leg.record, equipment) for leg in operations["leg"]]
    unknown = {leg.record[at.AIRCRAFT_TYPE] for leg, fleet in zip(operations["leg"], current, strict=True) if not fleet}
    fix = "Give each fleet its IATA type in the column ssim_type of the fleets table."
    if unknown:
        cause = f"no one fleet has the aircraft type {listed(sorted(unknown))}, so those flights have no current_fleet"
        findings.warn(path.name, cause, fix)
    if unwritable := [fleet.fleet for fleet in equipment if not fleet.types]:
        findings.warn(path.name, f"a plan that uses {listed(unwritable)} cannot be written back as SSIM", fix)
    names = {
        name
        for leg in schedule.legs
        for name in (leg.flight_number, f"{leg.flight_number}-{leg.origin}-{leg.destination}")
    }
    is_cargo = [keeps_aircraft(leg, settings) for leg in operations["leg"]]
    locked = [fleet if cargo else "" for fleet, cargo in zip(current, is_cargo, strict=True)]
    report_locked_cargo(path.name, sum(map(bool, locked)), findings)
    if unlocked := sum(is_cargo) - sum(map(bool, locked)):
        cause = f"cannot lock {counted(unlocked, 'cargo or mail leg')} on a passenger type that no one fleet has"
        findings.warn(path.name, f"{cause}: the plan covers such legs, but the SSIM file keeps their aircraft", fix)
    findings.begin_reading(path.name, "flights", len(schedule.legs))["notes"] += [
        f"The rows are SSIM leg records, which give {counted(len(operations), 'flight')} {schedule.horizon}.",
        f"Flight ids are made from the number and the route, such as {operations['name'].iloc[0]}.",
        "The UTC offsets are the records' own, and the aircraft type gives the current_fleet.",
    ]
    operations = operations.assign(current_fleet=current, locked_fleet=locked, alias_number=operations["flight_number"])
    return build_timetable(path.name, operations, names, schedule.horizon, settings, by_route=True)


def select_operations(
    path: Path, equipment: Sequence[Equipment], settings: Settings, findings: Findings
) -> SsimSchedule:
    """The chosen carriers' own flights whose local date of departure is in the horizon."""
    file = split_records(read_bytes(path))
    check_size(path.name, sum(record.kind == "3" for record in file.records), MOST_ROWS["flights"], "leg records")
    legs = with_weeks_aligned(parse_legs(path.name, file.records, settings, findings))
    if not legs:
        raise refusal(
            path.name, "there are no sound flight leg records (type 3)", "Give an SSIM chapter 7 file.", row=1
        )
    last = next(record for record in reversed(file.records) if record.kind not in ("", "0"))
    if last.kind != "5" or last[at.CONTINUATION] == "C":
        findings.warn(path.name, "there is no closing trailer record, so the file may be cut short", row=last.line)
    carriers = chosen_carriers(path.name, {leg.airline for leg in legs}, settings, findings)
    own = [leg for leg in legs if leg.airline in carriers]
    passenger_types = {leg.record[at.AIRCRAFT_TYPE] for leg in own if leg.record[at.SERVICE_TYPE] not in CARGO_TYPES}
    reasons = {leg: _why_left_out(leg, equipment, passenger_types, settings) for leg in own}
    span = _span(own)
    if all(reasons.values()) and settings.date is None:
        report_left_out(path.name, Counter(reasons.values()), "in the file", findings)
    first = first_day(path.name, settings, span)
    horizon = Horizon(first, chosen_horizon(settings).days)
    dated = [
        (leg, day)
        for leg in own
        for day in range(horizon.days)
        if leg.period.operates(first + day - leg.local_day_shift)
    ]
    report_left_out(path.name, Counter(reasons[leg] for leg, _ in dated), str(horizon), findings)
    if all(reasons.values()):  # no other date would help
        report_left_out(path.name, Counter(reasons.values()), "in the file", findings)
    rows = [_operation(leg, day, first) for leg, day in dated if not reasons[leg]]
    if not rows:
        raise refusal(path.name, f"no flight operates {horizon}: {describe_span(span)}", "Set date to another day.")
    operations = pd.DataFrame(rows)
    return SsimSchedule(file, legs, horizon, operations.assign(name=name_by_route(operations)))


def _span(legs: list[Leg]) -> tuple[int, int] | None:
    days = []
    for leg in legs:
        if leg.period.first is None or leg.period.last is None:
            return None
        flown = leg.period.within(leg.period.first, None) or leg.period
        days += [day + leg.local_day_shift for day in (flown.first, flown.last) if day]
    return min(days), max(days)


def keeps_aircraft(leg: Leg, settings: Settings) -> bool:
    return leg.record[at.SERVICE_TYPE] in CARGO_TYPES and not settings.plan_cargo


def _why_left_out(leg: Leg, equipment: Sequence[Equipment], passenger_types: set[str], settings: Settings) -> str:
    if leg.record[at.SERVICE_TYPE] in SURFACE_TYPES or leg.record[at.AIRCRAFT_TYPE] in SURFACE_VEHICLES:
        return "surface"
    if leg.record[at.DISCLOSURE] in "LZ":
        return "codeshare"
    if leg.record[at.DISCLOSURE] in "SX" and not settings.wet_leases:
        return "wet-leased"
    # An aircraft that carries mail by night and passengers by day would not balance without its night.
    is_planned = fleet_of(leg.record, equipment) or leg.record[at.AIRCRAFT_TYPE] in passenger_types
    return "cargo or mail" if keeps_aircraft(leg, settings) and not is_planned else ""


def _operation(leg: Leg, day_index: int, first: int) -> dict[str, object]:
    return {
        "leg": leg,
        "row": leg.record.line,
        "file_date": first + day_index - leg.local_day_shift,
        "day_index": day_index,
        "flight_number": leg.flight_number,
        "origin": leg.origin,
        "destination": leg.destination,
        "departure": leg.local_departure - leg.local_day_shift * MINUTES_PER_DAY,
        "departure_offset": leg.departure_offset,
        "arrival": leg.local_arrival,
        "block_minutes": leg.block_minutes,
    }


def _check_times(file: str, leg: Leg, findings: Findings) -> None:
    line, fix = leg.record.line, "Check the times and the offsets."
    if leg.block_minutes == 0:
        findings.faults.append(InputFault(file, f"on line {line}, the block time is zero", fix, line, "58-61"))
    variation = leg.record[at.DATE_VARIATION]
    if variation.strip():
        shifts = [-1 if mark == "A" else int(mark) if mark.isdigit() else 0 for mark in variation]
        stated = -shifts[1] if variation[0] == "-" else shifts[1] - shifts[0]
        clocks_apart = 0 if leg.in_utc else leg.arrival_offset - leg.departure_offset
        days = (leg.departure + leg.block_minutes + clocks_apart - leg.arrival) // MINUTES_PER_DAY
        if stated != days and MINUTES_PER_DAY not in (leg.departure, leg.arrival):
            cause = f"the date variation {variation!r} disagrees with the times, which give {leg.block_minutes} minutes"
            findings.warn(file, cause, fix, line, "193-194")
