import random

import pytest

from fleetplan.data.reading.findings import Findings
from fleetplan.data.ssim.legs import parse_legs
from fleetplan.data.ssim.records import split_records
from fleetplan.models.errors import InputError
from fleetplan.models.settings import Settings
from tests.data.ssim.examples import leg, ssim
from tests.support import shared

WEEK = {"date": "2025-01-06", "horizon": "weekly"}


def test_utc_and_local_groups_give_the_same_flight(read):
    local = leg(1, "06JAN2506JAN25", "1      ", "JFK2200-0500", "LHR1000+0000")
    utc = leg(2, "07JAN2507JAN25", " 2     ", "JFK0300-0500", "LHR1000+0000")
    flights = read(ssim(["L", local], ["U", utc])).flights
    assert flights["flight_id"].tolist() == ["XX1-JFK-LHR", "XX2-JFK-LHR"]
    columns = ["departure", "arrival", "departure_minute", "block_minutes", "current_fleet"]
    assert flights[columns].to_numpy().tolist() == [["22:00", "10:00", 1620, 420, "A320"]] * 2


def test_periods_days_open_dates_and_fortnights(read):
    legs = [
        leg(1, "08JAN2510JAN25", "1 3 5 7"),
        leg(2, "00XXX0000XXX00", " 2     "),
        leg(3, "23DEC2400XXX00", "   4   ", c36="2"),
        leg(4, "30DEC2400XXX00", "   4   ", c36="2"),
    ]
    ids = read(ssim(["L", *legs]), **WEEK).flights["flight_id"]
    assert ids.str.replace("-AAA-BBB", "").tolist() == ["XX1_3", "XX1_5", "XX2_2", "XX3_4"]


def test_2400_and_date_variation(read):
    legs = [
        leg(1, leaves="AAA2400+0000"),
        leg(2, lands="BBB2400+0000"),
        leg(3, leaves="AAA2300+0000", c193="01"),
        leg(4, c193="01"),
    ]
    scenario = read(ssim(["L", *legs]), date="2025-01-06", cyclic=False)
    assert scenario.flights["departure_minute"].tolist() == [1440, 480, 1380, 480]
    assert scenario.flights["block_minutes"].tolist() == [540, 960, 600, 60]
    assert ["row 10" in warning for warning in scenario.warnings if "date variation" in warning] == [True]


def test_other_operators_and_surface_legs_are_counted_out(read):
    file = ssim(["L", leg(1), leg(2, c149="L"), leg(3, c149="Z"), leg(4, c14="U"), leg(5, c149="S"), leg(6, c14="P")])
    scenario = read(file, date="2025-01-06")
    assert scenario.flights["flight_number"].tolist() == ["XX1", "XX6"]
    assert all(words in str(scenario.warnings) for words in ("2 codeshare legs", "1 surface leg", "1 wet-leased leg"))
    assert len(read(file, date="2025-01-06", wet_leases=True).flights) == 3


def test_carriers(read):
    file = ssim(["L", leg(1)], ["L", leg(1, c3="YY")])
    assert "XX, YY" in read(file, date="2025-01-06").warnings[0]
    assert read(file, date="2025-01-06", carrier="YY").flights["flight_id"].tolist() == ["YY1-AAA-BBB"]


def test_without_a_carrier_record_the_clock_must_be_named(read):
    bare = leg(leaves="AAA0800+0100").rstrip()
    with pytest.raises(InputError, match="ssim_time_mode"):
        read(bare, date="2025-01-06")
    assert read(bare, date="2025-01-06", ssim_time_mode="utc").flights["departure"][0] == "09:00"


def test_a_season_needs_a_date_within_it(read):
    for settings in ({}, {"date": "2025-06-01"}):
        with pytest.raises(InputError, match="2025-01-06 to 2025-02-02"):
            read(ssim(["L", leg()]), **settings)


def test_products_may_name_a_flight_number(tmp_path, read):
    (tmp_path / "products.csv").write_text("product_id,legs,fare,demand_mean\nP,XX1,1,1\nQ,XX1-AAA-BBB,1,1\nR,XX2,1,1")
    scenario = read(ssim(["L", leg(), leg(2, days=" 2     ")]), date="2025-01-06")
    assert scenario.products["legs"].tolist() == ["XX1-AAA-BBB"] * 2


@pytest.mark.parametrize(
    ("record", "columns"),
    [
        (leg(period="31FEB2502MAR25"), "15-21"),
        (leg(period="02FEB2506JAN25"), "15-28"),
        (leg(days="135    "), "29-35"),
        (leg(leaves="AAA2460+0000"), "44-47"),
        (leg(lands="BBB0900 0000"), "66-70"),
        (leg(lands="BBB0800+0000"), "58-61"),
        (leg(c1="4"), "1"),
        (leg()[:120], None),
    ],
    ids=lambda value: str(value)[:5],
)
def test_a_mangled_record_is_named_by_line_and_columns(read, record, columns):
    with pytest.raises(InputError) as raised:
        read(ssim(["L", leg(2), record]), date="2025-01-06")
    assert [(fault.row, fault.column) for fault in raised.value.faults] == [(8, columns)]


def test_random_damage_gives_the_leg_or_a_line_number_and_never_a_crash():
    rng, whole, refused = random.Random(0), ssim(["L", leg()]).encode(), 0
    for _ in range(2000):
        start = 6 * 201 + rng.randrange(rng.choice([75, 200]))
        damaged = whole[:start] + rng.randbytes(rng.choice([0, 1, 1, 3])) + whole[start + rng.choice([1, 1, 3]) :]
        findings = Findings()
        legs = parse_legs("file", split_records(damaged).records, Settings(), findings)
        assert (
            len(legs) == 1
            or 7 in {fault.row for fault in findings.faults}
            or 8 in {fault.row for fault in findings.faults}
        )
        refused += bool(findings.faults)
    assert refused > 1000


def test_the_public_sample(read):
    sample = shared("ssim/sample.ssim").read_bytes()
    findings = Findings()
    assert len(parse_legs("sample", split_records(sample).records, Settings(), findings)) == 514
    flights = read(sample, date="2005-06-09").flights.set_index("flight_id")
    assert flights.loc["XX42-DZA-RUN", ["departure_minute", "block_minutes"]].tolist() == [1230, 120]
