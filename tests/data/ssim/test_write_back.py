import datetime
import random

import pandas as pd
import pytest

from fleetplan.data.reading.findings import Findings
from fleetplan.data.ssim.legs import parse_legs
from fleetplan.data.ssim.records import AIRCRAFT_TYPE, split_records
from fleetplan.data.ssim.write_back import refleeted_ssim
from fleetplan.models.settings import Settings
from tests.data.ssim.examples import leg, placed, ssim
from tests.support import shared

SAMPLE_FLEETS = "fleet,seats,aircraft,turn_minutes\n733,133,3,30\n735,118,3,30\n772,364,4,30\nAT7,64,2,30\n"


def plan(scenario, fleets=None):
    return scenario.flights.assign(fleet=scenario.flights["current_fleet"] if fleets is None else fleets)


@pytest.mark.parametrize(
    ("ending", "encoding"), [("\n", "latin-1"), ("\r\n", "utf-8-sig"), ("", "ascii"), ("\r\n", "utf-16")]
)
def test_an_unchanged_plan_gives_back_the_same_bytes(tmp_path, read, ending, encoding):
    file = ssim(["L", leg(), leg(2, c73="773")], ending=ending).encode(encoding)
    scenario = read(file, date="2025-01-06")
    assert scenario.flights["current_fleet"].tolist() == ["A320", "Big"]
    assert refleeted_ssim(tmp_path, scenario, plan(scenario)) == file


def test_a_record_that_changes_on_all_its_dates_is_changed_in_place(tmp_path, read):
    def file(**first):
        one_day = "06JAN2506JAN25"
        return ssim(["L", leg(1, one_day, **first), leg(2, one_day, leaves="BBB1000+0000", lands="AAA1100+0000")])

    scenario = read(file(c138="XX    2"))
    assert refleeted_ssim(tmp_path, scenario, plan(scenario, ["Big", "A320"])).decode() == file(c73="77W", c173="Y300")
    assert b"XX    2" in refleeted_ssim(tmp_path, scenario, plan(scenario, "Big"))


def test_a_longer_period_is_split_with_its_segment_data_and_serial_numbers(tmp_path, read):
    def records(variation, period, days, **more):
        return leg(1, period, days, c10=variation, **more), placed(f"4 XX    1{variation}01J", c29="AB010AAABBBYY 9")

    scenario = read(ssim(["L", *records("01", "00XXX0002FEB25", "1234567")]), date="2025-01-15")
    expected = ssim(
        [
            "L",
            *records("01", "00XXX0014JAN25", "1234567"),
            *records("02", "15JAN2515JAN25", "  3    ", c73="77W", c173="Y300"),
            *records("03", "16JAN2502FEB25", "1234567"),
        ]
    ).splitlines()
    lines = refleeted_ssim(tmp_path, scenario, plan(scenario, "Big")).decode().splitlines()
    assert lines == [*expected[:-1], "0" * 200, expected[-1]]


def test_nothing_is_written_for_a_fleet_without_a_type(tmp_path, read):
    scenario = read(ssim(["L", leg()]), "fleet,seats,aircraft,turn_minutes\nSmall,1,1,1", date="2025-01-06")
    assert "cannot be written back" in str(scenario.warnings)
    assert refleeted_ssim(tmp_path, scenario, plan(scenario, "Small")) is None


def flown(file, first, days):
    """Every dated leg with its type, and whether each leg record has an identity of its own."""
    findings = Findings()
    legs = parse_legs("file", split_records(file).records, Settings(), findings)
    assert not findings.faults
    assert len({(one.group, one.record.text[1:13], one.record.text[127]) for one in legs}) == len(legs)
    return sorted(
        (day + one.local_day_shift, one.flight_number, one.origin, one.departure, one.record[AIRCRAFT_TYPE])
        for one in legs
        for day in range(first, first + days)
        if one.period.operates(day)
    )


def check_random_plan(tmp_path, read, file, fleets, date, rng):
    scenario = read(file, fleets, date=date, horizon="weekly")
    chosen = [
        rng.choice([current, rng.choice(scenario.fleets["fleet"])]) for current in scenario.flights["current_fleet"]
    ]
    written = refleeted_ssim(tmp_path, scenario, plan(scenario, chosen))
    again = read(written, fleets, date=date, horizon="weekly").flights
    assert dict(zip(again["flight_id"], again["current_fleet"], strict=True)) == dict(
        zip(scenario.flights["flight_id"], chosen, strict=True)
    )
    first = date.toordinal()
    before, after = (flown(content, first - 100, 200) for content in (file, written))
    assert [one[:-1] for one in before] == [one[:-1] for one in after]
    assert all(first <= old[0] < first + 7 for old, new in zip(before, after, strict=True) if old != new)


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_reads_back_and_other_dates_stay_as_they_were(tmp_path, read, seed):
    rng = random.Random(seed)
    legs = [
        leg(1, "01JAN2528FEB25", "1 3 5 7", "AAA2200-0500", "BBB2330-0500"),
        leg(1, "02JAN2501MAR25", "12 4 6 ", "BBB0100-0500", "CCC0300-0500", c12="02"),
        leg(2, "00XXX0000XXX00", "12345  ", "AAA2300+0900", "CCC2330+0900", c10="99"),
        leg(3, "01JAN2500XXX00", " 23  6 ", c36="2"),
    ]
    date = datetime.date(2025, 1, 10 + rng.randrange(14))
    check_random_plan(tmp_path, read, ssim(["LU"[seed % 2], *legs]).encode(), SAMPLE_FLEETS + "320,1,1,1", date, rng)


def test_the_public_sample(tmp_path, read):
    sample, date = shared("ssim/sample.ssim").read_bytes(), datetime.date(2005, 8, 10)
    scenario = read(sample, SAMPLE_FLEETS, date=date)
    assert refleeted_ssim(tmp_path, scenario, plan(scenario)) == sample
    check_random_plan(tmp_path, read, sample, SAMPLE_FLEETS, date, random.Random(0))


def flights_on(read, file, date):
    flights = read(file, date=date, cyclic=False).flights
    return flights[["flight_id", "departure", "arrival"]].values.tolist()


def test_a_moved_leg_changes_its_times_on_that_date_alone(tmp_path, read):
    scenario = read(ssim(["L", leg()]), date="2025-01-15", retime_minutes=15)
    written = refleeted_ssim(tmp_path, scenario, plan(scenario).assign(shift_minutes=-15))
    assert b"AAA07450745+0000  BBB08450845" in written
    assert [flights_on(read, written, f"2025-01-{day}")[0][1] for day in (14, 15, 16)] == ["08:00", "07:45", "08:00"]


def test_a_leg_that_moves_over_midnight_changes_its_date(tmp_path, read):
    late = leg(1, "15JAN2515JAN25", "  3    ", "AAA2355+0000", "BBB0055+0000", c193="01")
    scenario = read(ssim(["L", late]), date="2025-01-15", retime_minutes=10)
    written = refleeted_ssim(tmp_path, scenario, plan(scenario).assign(shift_minutes=10)).decode()
    assert written == ssim(["L", leg(1, "16JAN2516JAN25", "   4   ", "AAA0005+0000", "BBB0105+0000", c193="00")])


@pytest.mark.parametrize("period", ["15JAN2515JAN25", "06JAN2502FEB25"])
def test_a_dropped_leg_leaves_the_file_with_its_segment_data(tmp_path, read, period):
    onward = leg(1, period, leaves="BBB1000+0000", lands="CCC1100+0000", c12="02")
    scenario = read(
        ssim(["L", leg(1, period), placed("4 XX    10101J", c29="AB010AAABBBYY 9"), onward]), date="2025-01-15"
    )
    scenario.flights["optional"] = True
    written = refleeted_ssim(tmp_path, scenario, plan(scenario, ["", "A320"]))
    assert flights_on(read, written, "2025-01-15") == [["XX1-BBB-CCC", "10:00", "11:00"]]
    lines = [line for line in written.decode().splitlines() if line.strip("0")]
    assert [int(line[-6:]) for line in lines] == list(range(1, len(lines) + 1))
    assert [line[11:13] for line in lines if "15JAN2515JAN25" in line] == ["01"]
    assert sum(line[0] == "4" for line in lines) == (0 if period.startswith("15") else 2)


def test_a_routing_is_written_as_onward_flights(tmp_path, read):
    day = "15JAN2515JAN25", "  3    "
    legs = [
        leg(1, *day),
        leg(1, *day, "BBB1000+0000", "CCC1100+0000", c12="02"),
        leg(22, *day, "CCC1200+0000", "AAA1300+0000"),
    ]
    scenario = read(ssim(["L", *legs]), date="2025-01-15")
    ids = scenario.flights["flight_id"].tolist()
    routing = pd.DataFrame({"flight_id": ids, "next_flight_id": ids[1:] + ids[:1], "ground_minutes": [60, 60, 2580]})
    written = refleeted_ssim(tmp_path, scenario, plan(scenario), routing).decode()
    assert [line[137:146] for line in written.splitlines() if line[0] == "3"] == [" " * 9, "XX   22  ", "XX    11 "]
