"""The flight leg records (type 3) of an SSIM file, checked and parsed."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fleetplan.data.reading.findings import Findings, quoted
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.periods import Period, parse_date, parse_days
from fleetplan.data.ssim.records import RECORD_LENGTH, Record
from fleetplan.models.errors import InputFault
from fleetplan.models.settings import MINUTES_PER_DAY, Settings


@dataclass(frozen=True, eq=False)
class Leg:
    """Times are minutes from midnight and, like the period, on the file's clock: UTC or local."""

    record: Record
    group: int  # which carrier record it stands under
    in_utc: bool
    airline: str
    flight_number: str
    period: Period
    origin: str
    destination: str
    departure: int
    departure_offset: int
    arrival: int
    arrival_offset: int

    @property
    def local_departure(self) -> int:
        return self.departure + self.departure_offset * self.in_utc

    @property
    def local_arrival(self) -> int:
        return self.arrival + self.arrival_offset * self.in_utc

    @property
    def block_minutes(self) -> int:
        return (
            self.local_arrival - self.arrival_offset - self.local_departure + self.departure_offset
        ) % MINUTES_PER_DAY

    @property
    def local_day_shift(self) -> int:
        """The local date of departure less the date in the file. A local 2400 belongs to the day that it ends."""
        return self.local_departure // MINUTES_PER_DAY if self.in_utc and self.departure_offset else 0


def _matching(pattern: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(text)
        return text.strip()

    return parse


def _time(text: str) -> int:
    _matching("([01][0-9]|2[0-3])[0-5][0-9]|2400")(text)
    return int(text[:2]) * 60 + int(text[2:])


def _offset(text: str) -> int:
    _matching("[+-](0[0-9]|1[0-4])[0-5][0-9]")(text)
    return _time(text[1:]) * (-1 if text[0] == "-" else 1)


_DATE, _TIME, _OFFSET = "a date such as 09JUN25, or 00XXX00", "a time from 0000 to 2400", "an offset such as -0400"
_STATION = _matching("[A-Z0-9]{3}"), "a three-letter station code"
_FIELDS: dict[str, tuple[slice, Callable[[str], Any], str]] = {
    "operational suffix": (at.SUFFIX, _matching("[A-Z ]"), "a letter or blank"),
    "airline": (at.AIRLINE, _matching("[A-Z0-9]{2}[A-Z0-9 ]"), "an airline code"),
    "flight number": (at.FLIGHT_NUMBER, _matching(" *[0-9]+ *"), "a number"),
    "itinerary variation": (at.VARIATION, _matching("[ 0-9][0-9]"), "two digits"),
    "leg sequence": (at.LEG_SEQUENCE, _matching("[ 0-9][0-9]"), "two digits"),
    "service type": (at.SERVICE_TYPE, _matching("[A-Z]"), "a letter such as J"),
    "period from": (at.PERIOD_FROM, parse_date, _DATE),
    "period to": (at.PERIOD_TO, parse_date, _DATE),
    "days of operation": (at.DAYS, parse_days, "days with each digit in its own place, such as '1 3 5  '"),
    "frequency rate": (at.FREQUENCY_RATE, _matching("[ 1-9]"), "blank, or 2 for every second week"),
    "departure station": (at.ORIGIN, *_STATION),
    "departure time": (at.DEPARTURE, _time, _TIME),
    "departure offset": (at.DEPARTURE_OFFSET, _offset, _OFFSET),
    "arrival station": (at.DESTINATION, *_STATION),
    "arrival time": (at.ARRIVAL, _time, _TIME),
    "arrival offset": (at.ARRIVAL_OFFSET, _offset, _OFFSET),
    "aircraft type": (at.AIRCRAFT_TYPE, _matching("[A-Z0-9][A-Z0-9 ]{2}"), "an aircraft type such as 320"),
    "date variation": (at.DATE_VARIATION, _matching("[ 0-9A+-][ 0-9A]"), "blank, or two day shifts"),
}


@functools.lru_cache(maxsize=2**16)
def _parse(name: str, text: str) -> Any:
    return _FIELDS[name][1](text)


def parse_legs(file: str, records: list[Record], settings: Settings, findings: Findings) -> list[Leg]:
    """The sound legs. Every other record is checked only as far as the legs depend on it."""
    # Short records are a fault, since their last fields are lost, unless the file has no serial numbers to end them.
    has_serials = any(record[at.SERIAL].strip() for record in records if record.kind in "1235")
    mode = {"local": "L", "utc": "U", None: ""}[settings.ssim_time_mode]
    legs, group = [], 0
    faults: dict[str, list[InputFault]] = {}
    for record in records:
        found: list[InputFault] = []
        if record.kind == "2":
            mode, group = record[at.TIME_MODE], group + 1
            if mode not in "UL":
                found.append(_fault(file, record, f"the time mode is {quoted(mode)}", "Write U or L.", "2"))
        elif record.kind == "3":
            if not mode:
                fix = "Add the carrier record (type 2), or set ssim_time_mode to local or utc."
                found.append(_fault(file, record, "no carrier record says whether times are UTC or local", fix))
                mode = "L"
            fields = _fields(file, record, has_serials, found)
            legs += [] if found else [_leg(record, group, mode == "U", fields)]
        elif record.kind not in "0145" or (record.kind == "0" and record.text.strip("0 \x1a")):
            found.append(
                _fault(file, record, f"{quoted(record.text)} is not an SSIM record", "Delete or mend it.", "1")
            )
        elif record.kind != "1" and at.looks_like_ssim("3" + record.text[1:]):
            found.append(_fault(file, record, "this is a leg under another record type", "Begin it with 3.", "1"))
        for fault in found:
            faults.setdefault(fault.fix, []).append(fault)
    for alike in faults.values():
        findings.reject_rows([fault.row or 0 for fault in alike], alike.__getitem__)
    return legs


def _fault(file: str, record: Record, cause: str, fix: str, column: str | None = None) -> InputFault:
    return InputFault(file, f"on line {record.line}, {cause}", fix, record.line, column)


def _fields(file: str, record: Record, has_serials: bool, found: list[InputFault]) -> dict[str, Any]:
    shortest = RECORD_LENGTH if has_serials else at.AIRCRAFT_TYPE.stop
    if len(record.text) < shortest or record.text[RECORD_LENGTH:].strip(" \x1a"):
        cause = f"the leg record has {len(record.text)} characters, not {RECORD_LENGTH}"
        found.append(_fault(file, record, cause, "Restore the record, or export the file again."))
        return {}
    fields = {}
    for name, (place, _, expected) in _FIELDS.items():
        try:
            fields[name] = _parse(name, record[place])
        except ValueError:
            columns = f"{place.start + 1}-{place.stop}" if len(record[place]) > 1 else str(place.stop)
            found.append(_fault(file, record, f"the {name} is {quoted(record[place])}", f"Write {expected}.", columns))
    if not found and (fields["period from"] or 0) > (fields["period to"] or float("inf")):
        found.append(_fault(file, record, "the period ends before it begins", "Correct its dates.", "15-28"))
    if not found and fields["period from"] is None and fields["frequency rate"] > "1":
        cause = "the leg skips weeks, but has no first date to count them from"
        found.append(_fault(file, record, cause, "Give the first date.", "15-21"))
    return fields


def _leg(record: Record, group: int, in_utc: bool, fields: dict[str, Any]) -> Leg:
    every_weeks = int(fields["frequency rate"] or 1)
    return Leg(
        record,
        group,
        in_utc,
        fields["airline"],
        f"{fields['airline']}{int(fields['flight number'])}{fields['operational suffix']}",
        Period(fields["period from"], fields["period to"], fields["days of operation"], every_weeks),
        fields["departure station"],
        fields["arrival station"],
        fields["departure time"],
        fields["departure offset"],
        fields["arrival time"],
        fields["arrival offset"],
    )
