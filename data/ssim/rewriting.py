"""The records of an SSIM file with some legs changed on some dates."""

from collections import Counter
from dataclasses import replace

from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.itineraries import itineraries, variation_number
from fleetplan.data.ssim.legs import Leg
from fleetplan.data.ssim.periods import Period, date_text, days_text
from fleetplan.data.ssim.records import RECORD_LENGTH, Record
from fleetplan.data.ssim.retiming import retimed
from fleetplan.data.ssim.splitting import Change, Changes, Variation, variations

_LAST_SERIAL = 999_999
_RECORDS_IN_A_BLOCK = 5


def rewritten(records: list[Record], legs: list[Leg], changes: Changes) -> list[Record]:
    segments = _segment_records(records)
    highest: Counter[str] = Counter()
    for leg in legs:
        highest[leg.flight_number] = max(highest[leg.flight_number], variation_number(leg))
    in_place: dict[int, Record | None] = {}  # None removes the line
    added: dict[int, list[Record]] = {}  # by the line that they follow
    for itinerary in itineraries(legs):
        if not any(leg in changes for leg in itinerary):
            continue
        kept, *others = variations(itinerary, changes)
        if len(kept) < len(itinerary):  # legs whose periods do not line up: each keeps its first part in place
            firsts = {leg: (leg, period, change) for part in [kept, *others][::-1] for leg, period, change in part}
            others = [rest for part in others if (rest := [one for one in part if one != firsts[one[0]]])]
            kept = list(firsts.values())
        edited = _edited([(leg, period if others else leg.period, change) for leg, period, change in kept])
        for leg, _, _ in kept:
            in_place[leg.record.line] = edited.get(leg)
            in_place |= {record.line: None for record in segments[leg.record.line] if leg not in edited}
        last = itinerary[-1].record
        following = added.setdefault([last, *segments[last.line]][-1].line, [])
        for part in others:
            edited = _edited(part)
            highest[itinerary[0].flight_number] += bool(edited)
            for leg, record in edited.items():
                own = [record, *segments[leg.record.line]]
                following += [_in_variation(record, highest[leg.flight_number]) for record in own]
    return _renumbered(records, in_place, added)


def _segment_records(records: list[Record]) -> dict[int, list[Record]]:
    """The type 4 records under the leg on each line."""
    segments: dict[int, list[Record]] = {}
    under: list[Record] = []
    for record in records:
        if record.kind == "3":
            under = segments[record.line] = []
        elif record.kind == "4":
            under.append(record)
    return segments


def _edited(variation: Variation) -> dict[Leg, Record]:
    """The record of each leg that is flown."""
    changes = {leg: change for leg, _, change in variation}
    return {
        leg: _with_change(leg, record, period, changes[leg]) for leg, (record, period) in retimed(variation).items()
    }


def _with_change(leg: Leg, record: Record, period: Period, change: Change | None) -> Record:
    if period != leg.period:
        record = record.replacing(at.PERIOD_FROM, date_text(period.first))
        record = record.replacing(at.PERIOD_TO, date_text(period.last)).replacing(at.DAYS, days_text(period.weekdays))
    if change is None:
        return record
    record = record.replacing(at.AIRCRAFT_TYPE, change.aircraft_type).replacing(at.CONFIGURATION, change.configuration)
    return record.replacing(at.ONWARD_FLIGHT, change.onward_flight)


def _in_variation(record: Record, number: int) -> Record:
    overflow = at.VARIATION_OVERFLOW if record.kind == "3" else at.SEGMENT_VARIATION_OVERFLOW
    return record.replacing(at.VARIATION, f"{number % 100:02d}").replacing(overflow, str(number // 100 or ""))


def _renumbered(
    records: list[Record], in_place: dict[int, Record | None], added: dict[int, list[Record]]
) -> list[Record]:
    """With the new records in place, the serial numbers after them moved, and a padded file's blocks kept whole."""
    is_padded, ending = any(record.kind == "0" for record in records), records[0].ending
    result: list[Record] = []
    shift = padding = 0
    for record in records:
        if record.kind == "5":
            if is_padded:
                missing = -(shift + padding) % _RECORDS_IN_A_BLOCK
                result += [Record(0, "0" * RECORD_LENGTH, ending)] * missing
                padding += missing
            record = _moved_up(record, at.LAST_SERIAL, record[at.LAST_SERIAL], shift)
        serial = record[at.SERIAL] if record.kind != "0" else ""
        own = [*filter(None, [in_place.get(record.line, record)]), *added.get(record.line, [])]
        for later, one in enumerate(own):
            moved = _moved_up(one, at.SERIAL, serial, shift + later)
            result.append(replace(moved, ending=record.ending if later == len(own) - 1 else record.ending or ending))
        shift += len(own) - 1
    return result


def _moved_up(record: Record, field: slice, serial: str, shift: int) -> Record:
    if not shift or not (serial.isascii() and serial.isdigit()):
        return record
    number = int(serial) + shift
    return record.replacing(field, f"{number if number <= _LAST_SERIAL else number - _LAST_SERIAL + 1:06d}")
