"""Cargo, codeshares and flights that skip weeks."""

import datetime

import pytest

from fleetplan.data.ssim.write_back import refleeted_ssim
from fleetplan.models.errors import InputError
from tests.data.ssim.examples import leg, ssim

MONDAY = datetime.date(2025, 1, 6)
WITH_FREIGHTER = "fleet,seats,aircraft,turn_minutes\nA320,150,9,30\n321,200,9,30\n75F,1,1,60"


@pytest.mark.parametrize("service", "FMAH")
def test_cargo_and_mail_legs_keep_their_aircraft(tmp_path, read, service):
    file = ssim(["L", leg(1), leg(2, c14=service, c73="75F"), leg(3, c14=service, c73="74F")])
    scenario = read(file, WITH_FREIGHTER, date=MONDAY)
    assert scenario.flights["locked_fleet"].tolist() == ["", "75F"]
    assert all(f"{verb} 1 cargo or mail leg " in str(scenario.warnings) for verb in ("left out", "locked"))
    written = refleeted_ssim(tmp_path, scenario, scenario.flights.assign(fleet=["321", "75F"])).decode()
    assert {line[72:75] for line in written.splitlines() if line[0] == "3" and line[13] == service} == {"75F", "74F"}
    assert read(file, WITH_FREIGHTER, date=MONDAY, plan_cargo=True).flights["locked_fleet"].tolist() == [""] * 3


def test_mail_on_a_passenger_type_of_no_fleet_is_covered_but_not_rewritten(tmp_path, read):
    scenario = read(ssim(["L", leg(1, c73="73Q"), leg(2, c14="M", c73="73Q")]), date=MONDAY)
    assert (len(scenario.flights), "cannot lock 1 cargo or mail leg " in str(scenario.warnings)) == (2, True)
    written = read(refleeted_ssim(tmp_path, scenario, scenario.flights.assign(fleet="A320")), date=MONDAY)
    assert written.flights["current_fleet"].tolist() == ["A320", ""]


@pytest.mark.parametrize("settings", [{"date": MONDAY}, {"date": "2026-01-01"}, {}])
def test_a_schedule_of_codeshares_needs_no_other_date(read, settings):
    with pytest.raises(InputError, match="left out: 2 codeshare legs") as raised:
        read(ssim(["L", leg(1, c149="L"), leg(2, c149="Z")]), **settings)
    assert "date" not in str(raised.value)


EVENING = leg(1, "11JAN2509FEB25", "     67", "AAA2100+0000", "BBB2300+0000", c36="2")


def night(period="12JAN2510FEB25", **columns):
    return leg(1, period, "1     7", "BBB0100+0000", "CCC0200+0000", c36="2", **columns)


def flown_from_bbb(read, file):
    """The day, counted from 1 January, and the fleet of each departure."""
    flown = {}
    for week in range(6):
        date = MONDAY + datetime.timedelta(weeks=week)
        flights = read(file, WITH_FREIGHTER, date=date, horizon="weekly").flights.query("origin == 'BBB'")
        flown |= dict(zip(flights["day"] + 5 + 7 * week, flights["current_fleet"], strict=True))
    return flown


DAILY = leg(9, "06JAN2502MAR25")
FILES = {
    "second leg": ssim(["L", EVENING, night(c12="02"), DAILY]),
    "second leg with a longer period": ssim(["L", EVENING, night("12JAN2515FEB25", c12="02"), DAILY]),
    "alone": ssim(["L", night(), DAILY]),
}


@pytest.mark.parametrize("file", FILES.values(), ids=FILES)
def test_a_fortnightly_flight_that_crosses_into_monday_keeps_its_weeks(tmp_path, read, file):
    expected = dict.fromkeys([12, 13, 26, 27, 40, 41], "A320")
    assert flown_from_bbb(read, file) == expected
    scenario = read(file, WITH_FREIGHTER, date="2025-01-26")
    written = refleeted_ssim(tmp_path, scenario, scenario.flights.assign(fleet="321"))
    assert flown_from_bbb(read, written) == expected | {26: "321"}
