"""Time zones are taken from airport codes only where something bears them out."""

import pytest

FLIGHTS = "flight_id,origin,destination,departure,arrival"
JULY = {"date": "2027-07-05"}


def trip(header="", out="", back="", here="SFO", there="ORD"):
    """Local times of flights that take 255 and 280 minutes, 2,964 km apart."""
    return f"{FLIGHTS}{header}\nOut,{here},{there},07:00,13:15{out}\nBack,{there},{here},15:00,17:40{back}"


def blocks(scenario):
    return scenario.flights["block_minutes"].tolist()


@pytest.mark.parametrize("settings", [{}, JULY])
@pytest.mark.parametrize(
    "flights",
    [
        trip(",Block", ",255", ",280"),
        trip(",Elapsed Time", ",04:15", ",04:40", "KSFO", "KORD"),
        trip(",km", ",2964", ",2964"),
        trip(",Distance", ",1846", ",1846"),
    ],
    ids=["minutes", "ICAO", "km", "miles"],
)
def test_a_duration_or_a_distance_bears_the_codes_out(read, flights, settings):
    scenario = read(settings, flights=flights)
    assert blocks(scenario) == [255, 280]
    assert "Time zones come from the airport codes" in str(scenario.reading[0]["notes"])
    assert not (scenario.flights["distance_km"] - 2964).abs().gt(10).any()


@pytest.mark.parametrize(("lands", "leaves"), [("21:30", "09:00"), ("20:30", "08:00")], ids=["January", "July"])
def test_without_a_date_the_durations_tell_the_season(read, lands, leaves):
    flights = f"{FLIGHTS},Duration\nOut,LHR,DXB,10:30,{lands},7:00\nBack,DXB,LHR,{leaves},12:30,7:30"
    scenario = read(flights=flights)
    assert (blocks(scenario), "disagrees" in str(scenario.warnings)) == ([420, 450], False)


def test_an_unknown_airport_takes_its_offset_from_the_durations(read):
    assert blocks(read(flights=trip(",Block", ",255", ",280") + "\nOn,ORD,Q1,14:00,16:00,60")) == [255, 280, 60]


def test_without_evidence_one_clock_is_kept_with_a_warning(read):
    scenario = read(flights=trip())
    assert (blocks(scenario), "look like local times" in scenario.warnings[0]) == ([375, 160], True)


def test_the_setting_decides(read, faults):
    assert blocks(read({"time_mode": "local"}, flights=trip())) == [255, 280]
    one_clock = read({"time_mode": "utc"}, flights=trip(), stations="station,timezone\nSFO,America/Los_Angeles")
    assert (blocks(one_clock), "local times" in str(one_clock.warnings)) == ([375, 160], False)
    assert "zone of Q1 is not known" in faults({"time_mode": "local"}, flights=trip(there="Q1"))[0].cause


@pytest.mark.parametrize(
    "flights",
    [
        f"{FLIGHTS},km\nOut,SFO,ORD,15:00,19:15,2964\nBack,ORD,SFO,21:00,01:40,2964",
        f"{FLIGHTS},Block\nOut,SFO,ORD,15:00,19:15,255\nBack,ORD,SFO,21:00,01:40,280",
        f"{FLIGHTS},km\nOut,HUB,BAY,15:00,19:15,3000\nBack,BAY,HUB,21:00,01:40,3000",
    ],
    ids=["UTC with distances", "UTC with durations", "made-up codes that are real"],
)
def test_times_that_are_on_one_clock_stay_so(read, flights):
    scenario = read(flights=flights)
    assert (blocks(scenario), len(scenario.warnings)) == ([255, 280], 1)


def test_a_duration_that_nothing_explains_draws_a_warning(read):
    scenario = read(flights=trip(",Block", ",255", ",280", "P", "Q"))
    assert blocks(scenario) == [375, 160]
    assert "row 2, column block_minutes: '255' disagrees with the times, which give 375" in scenario.warnings[0]


@pytest.mark.parametrize("settings", [{}, JULY])
def test_a_duration_in_place_of_an_arrival_lands_in_local_time(read, settings):
    flights = "id,route,departure,duration\nOut,SFO-ORD,07:00,255\nBack,ORD-SFO,15:00,280"
    assert read(settings, flights=flights).flights["arrival"].tolist() == ["13:15", "17:40"]


def test_utc_columns(read):
    both = trip(",STD (UTC),STA (UTC)", ",14:00,18:15", ",20:00,00:40", "P", "Q")
    assert read(flights=both).flights[["departure_minute", "block_minutes"]].to_numpy().tolist() == [
        [840, 255],
        [1200, 280],
    ]
    alone = "id,from,to,STD UTC,STA UTC\nOut,SFO,ORD,14:00,18:15"
    assert blocks(read(flights=alone, stations="station,tz\nSFO,America/Los_Angeles\nORD,America/Chicago")) == [255]


def test_a_station_without_a_zone_is_one_fault(faults):
    (fault,) = faults(flights=trip(), stations="station,timezone\nSFO,America/Los_Angeles")
    assert "'ORD' has no UTC offset" in fault.cause
