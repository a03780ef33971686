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
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.equipment import Equipment, fleet_of
from fleetplan.data.ssim.legs import Leg, parse_legs
from fleetplan.data.ssim.records import SsimFile, split_records
from fleetplan.models.errors import InputFault
from fleetplan.models.phrases import counted, listed
from fleetplan.models.settings import MINUTES_PER_DAY, Settings

_SURFACE_VEHICLES = ("BUS", "TRN", "LMO", "RFS", "LCH", "HOV")  # bus, train, limousine, truck, boat, hovercraft


@dataclass(frozen=True, eq=False)
class SsimSchedule:
    file: SsimFile
    legs: list[Leg]
    horizon: Horizon
    operations: pd.DataFrame  # also has `leg` and `file_date`, the day number on the file's own clock


def read_ssim(path: Path, equipment: Sequence[Equipment], settings: Settings, findings: Findings) -> Timetable:
    schedule = select_operations(path, settings, findings)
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
    return build_timetable(
        path.name, operations.assign(current_fleet=current), names, schedule.horizon, settings, by_route=True
    )


def select_operations(path: Path, settings: Settings, findings: Findings) -> SsimSchedule:
    """The chosen carriers' own flights whose local date of departure is in the horizon."""
    file = split_records(read_bytes(path))
    check_size(path.name, sum(record.kind == "3" for record in file.records), MOST_ROWS["flights"], "leg records")
    legs = parse_legs(path.name, file.records, settings, findings)
    if not legs:
        raise refusal(
            path.name, "there are no sound flight leg records (type 3)", "Give an SSIM chapter 7 file.", row=1
        )
    last = next(record for record in reversed(file.records) if record.kind not in ("", "0"))
    if last.kind != "5" or last[at.CONTINUATION] == "C":
        findings.warn(path.name, "there is no closing trailer record, so the file may be cut short", row=last.line)
    carriers = chosen_carriers(path.name, {leg.airline for leg in legs}, settings, findings)
    own = [leg for leg in legs if leg.airline in carriers]
    span = _span(own)
    first = first_day(path.name, settings, span)
    horizon = Horizon(first, chosen_horizon(settings).days)
    dated = [
        (leg, day)
        for leg in own
        for day in range(horizon.days)
        if leg.period.operates(first + day - leg.local_day_shift)
    ]
    for reason, count in Counter(_why_left_out(leg, settings) for leg, _ in dated).items():
        if reason:
            fix = "Set wet_leases to plan them." if reason == "wet-leased" else ""
            findings.warn(path.name, f"left out {counted(count, f'{reason} leg')} {horizon}", fix)
    rows = [_operation(leg, day, first) for leg, day in dated if not _why_left_out(leg, settings)]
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


def _why_left_out(leg: Leg, settings: Settings) -> str:
    if leg.record[at.SERVICE_TYPE] in "UV" or leg.record[at.AIRCRAFT_TYPE] in _SURFACE_VEHICLES:
        return "surface"
    if leg.record[at.DISCLOSURE] in "LZ":
        return "codeshare"
    return "wet-leased" if leg.record[at.DISCLOSURE] in "SX" and not settings.wet_leases else ""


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
