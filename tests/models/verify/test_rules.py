"""Each rule, kept and broken."""

import pandas as pd
import pytest

from fleetplan.models.verify import check_plan
from tests.support import scenario_of

FLEETS = [{"fleet": "S", "family": "narrow"}, {"fleet": "L", "family": "narrow"}, {"fleet": "W", "family": "wide"}]


def two_trips(**more):
    """Two round trips from HUB to AAA. Keywords give a flight more columns."""
    flights = [
        ("a", "HUB", "AAA", 360, 60),
        ("b", "AAA", "HUB", 480, 60),
        ("c", "HUB", "AAA", 720, 90),
        ("d", "AAA", "HUB", 900, 90),
    ]
    return [(*flight, more.get(flight[0])) for flight in flights]


def plan(fleets, flights="abcd"):
    return pd.DataFrame({"flight_id": list(flights), "fleet": list(fleets)})


def faults(assignment, flights=None, fleets=FLEETS, **more):
    return list(check_plan(scenario_of(flights or two_trips(), fleets, **more), assignment).faults)


def test_a_sound_plan_has_no_fault_and_counts_every_fleet():
    verdict = check_plan(scenario_of(two_trips(), FLEETS), plan("SSLL"))
    assert verdict.faults == ()
    assert verdict.aircraft_used == {"S": 1, "L": 1, "W": 0}


@pytest.mark.parametrize(
    ("assignment", "fault"),
    [
        (plan("SS", "ab"), "The plan gives no fleet to 2 flights: c, d."),
        (plan(["S", "S", "", None]), "The plan gives no fleet to 2 flights: c, d."),
        (plan("", ""), "The plan gives no fleet to 4 flights: a, b, c, d."),
        (plan("SSSSL", "abcda"), "The plan has more than one row for 1 flight: a."),
        (plan("SSSSS", "abcdz"), "The plan names 1 flight that the schedule does not have: z."),
        (plan("SSXX"), "Fleet X is not in the fleets table, but is given 2 flights: c, d."),
    ],
)
def test_cover(assignment, fault):
    assert faults(assignment) == [fault]


def test_a_long_list_of_flights_is_cut_short_with_its_count():
    (fault,) = faults(plan("S" * 16, "abcdefghijklmnop"))
    assert fault == "The plan names 12 flights that the schedule does not have: e, f, g, h, i, j, k, l and 4 more."


def test_range_is_inclusive_and_economics_overrides_it_both_ways():
    short = [{"fleet": "S", "max_block_minutes": 60}]
    economics = [
        {"flight_id": "a", "fleet": "S", "allowed": False},
        {"flight_id": "c", "fleet": "S", "allowed": True},
        {"flight_id": "d", "fleet": "S", "cost": 5},
    ]
    assert faults(plan("SSSS"), fleets=short, economics=economics) == [
        "Flight a (HUB to AAA) may not be flown by S: the economics table does not allow it.",
        "Flight d (AAA to HUB) may not be flown by S: its block time of 90 minutes is over the fleet's limit of 60.",
    ]


def test_economics_lifts_neither_a_lock_nor_a_ban():
    rules = {
        "flights": two_trips(a={"locked_fleet": "L"}),
        "stations": [{"station": "AAA", "forbidden_fleets": ["S"]}],
        "economics": [{"flight_id": "a", "fleet": "S", "allowed": True}],
    }
    assert faults(plan("LLWW"), **rules) == []
    assert faults(plan("SSWW"), **rules) == [
        "Flight a (HUB to AAA) may not be flown by S: it is locked to L; AAA forbids that fleet.",
        "Flight b (AAA to HUB) may not be flown by S: AAA forbids that fleet.",
    ]


def test_a_flight_number_keeps_one_fleet_only_when_asked():
    flights = two_trips(b={"flight_number": "7"}, c={"flight_number": "7"})
    assert faults(plan("SSLL"), flights) == []
    assert faults(plan("SSSS"), flights, same_fleet_per_flight_number=True) == []
    assert faults(plan("SSLL"), flights, same_fleet_per_flight_number=True) == [
        "Flight number 7 must keep one fleet, but has S on b, L on c."
    ]


def test_balance_matters_only_when_the_schedule_repeats():
    assert faults(plan("SSSL"), cyclic=False) == []
    assert faults(plan("SSSL")) == [
        "Fleet L does not balance at AAA: 0 arrivals and 1 departure.",
        "Fleet L does not balance at HUB: 1 arrival and 0 departures.",
        "Fleet S does not balance at AAA: 2 arrivals and 1 departure.",
        "Fleet S does not balance at HUB: 1 arrival and 2 departures.",
    ]


@pytest.mark.parametrize(("fleet_turn", "station_turn", "short"), [(60, 0, False), (61, 0, True), (30, 61, True)])
def test_the_longer_turn_applies_to_the_minute(fleet_turn, station_turn, short):
    found = faults(
        plan("SSSS"),
        fleets=[{"fleet": "S", "turn_minutes": fleet_turn}],
        stations=[{"station": "AAA", "turn_minutes": station_turn}],
    )
    assert found == ["Fleet S needs 2 aircraft and has 1."] * short


def test_purity_counts_families_or_fleets():
    hub_is_free = {"purity": "maximum", "stations": [{"station": "HUB", "max_fleets": 3}]}
    assert faults(plan("SSLL"), **hub_is_free) == []
    assert faults(plan("SSWW"), **hub_is_free) == [
        "Station AAA sees 2 families (narrow, wide), but maximum purity allows 1."
    ]
    assert faults(plan("SSLL"), purity_by="fleet", **hub_is_free) == [
        "Station AAA sees 2 fleets (L, S), but maximum purity allows 1."
    ]


@pytest.mark.parametrize(
    ("settings", "broken"),
    [
        ({"purity": "moderate"}, 2),
        ({"purity": "moderate", "large_spoke_operations": 4}, 0),
        ({"purity": "moderate", "large_spoke_operations": 5}, 2),
        ({"purity": "maximum", "large_spoke_operations": 4}, 2),
        ({"purity": "maximum", "unlimited_operations": 4}, 0),
        ({"purity": "maximum", "unlimited_operations": 5}, 2),
    ],
)
def test_purity_cut_offs(settings, broken):
    assert len(faults(plan("SSWW"), **settings)) == broken


def test_a_station_may_see_as_many_types_as_its_flights_force():
    flights = two_trips(a={"locked_fleet": "S"}, c={"locked_fleet": "W"})
    assert faults(plan("SSWW"), flights, purity="maximum") == []
    three = faults(plan("SLWW"), flights, purity="maximum", purity_by="fleet", cyclic=False)
    assert three[0] == "Station AAA sees 3 fleets (L, S, W), but maximum purity allows 2."


def test_max_fleets_holds_without_a_purity_level():
    assert faults(plan("SSWW"), stations=[{"station": "AAA", "max_fleets": 1}]) == [
        "Station AAA sees 2 families (narrow, wide), but its max_fleets allows 1."
    ]
