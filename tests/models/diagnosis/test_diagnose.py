import itertools
import random

import pandas as pd
import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.diagnosis import TooFewAircraftError, diagnose
from fleetplan.models.errors import InfeasibleError, InputError
from fleetplan.models.verify import check_plan
from tests.support import scenario_of, shared

FLEETS = [{"fleet": "S", "max_block_minutes": 100, "aircraft": 2}, {"fleet": "L"}]


def trip(out=None, back=None, name="F", to="BBB", at=480, block=60):
    return [(f"{name}1", "AAA", to, at, block, out), (f"{name}2", to, "AAA", at + 300, block, back)]


def lock(fleet, **more):
    return {"locked_fleet": fleet, **more}


def reason(*arguments, **keywords):
    with pytest.raises(InfeasibleError) as raised:
        diagnose(scenario_of(*arguments, **keywords))
    return str(raised.value)


def test_unbalanced_stations_are_named_with_their_counts_and_the_hint():
    flights = [*trip(), ("X", "AAA", "BBB", 0, 60)]
    with pytest.raises(InputError) as raised:
        diagnose(scenario_of(flights, FLEETS))
    assert "AAA does not balance: 2 departures and 1 arrival, so 1 arrival too few" in str(raised.value)
    assert "BBB does not balance: 1 departure and 2 arrivals" in str(raised.value)
    assert "cyclic = false" in str(raised.value)
    diagnose(scenario_of(flights, FLEETS, cyclic=False))


def test_a_flight_that_no_fleet_may_fly_is_explained_fleet_by_fleet():
    text = reason(trip(block=120), FLEETS, stations=[{"station": "BBB", "forbidden_fleets": ["L"]}])
    assert "No fleet may fly F1 (AAA to BBB) (S: its 120 block minutes are beyond the range" in text
    assert "L: forbidden at BBB" in text


def test_a_lock_conflicts_with_range_unless_economics_allows_it():
    flights = trip(lock("S"), block=120)
    assert "F1 (AAA to BBB) is locked to S, which may not fly it" in reason(flights, FLEETS)
    allowed = [{"flight_id": flight, "fleet": "S", "allowed": True} for flight in ("F1", "F2")]
    diagnose(scenario_of(flights, FLEETS, economics=allowed))


def test_locks_conflict_through_balance():
    text = reason(trip(lock("S"), lock("L")), FLEETS)
    assert "cannot balance at BBB" in text
    assert "F1 (locked)" in text
    assert "F2 (locked)" in text


def test_locks_conflict_through_the_balance_of_a_region():
    west, east = trip(name="W"), [("E1", "CCC", "DDD", 0, 60), ("E2", "DDD", "CCC", 300, 60)]
    across = [("X1", "AAA", "CCC", 0, 60, lock("S")), ("X2", "CCC", "AAA", 300, 60, lock("L"))]
    assert "taken together" in reason(west + east + across, FLEETS)


def test_locks_conflict_within_a_flight_number():
    flights = trip(lock("S", flight_number="7"), lock("L", flight_number="7"))
    diagnose(scenario_of(flights, FLEETS, cyclic=False))
    text = reason(flights, FLEETS, cyclic=False, same_fleet_per_flight_number=True)
    assert "flight number 7: F1 is locked to S; F2 is locked to L" in text


def test_max_fleets_counts_types_as_purity_by_does():
    flights = trip(lock("S")) + trip(name="G", block=120)
    fleets, stations = [fleet | {"family": "one"} for fleet in FLEETS], [{"station": "BBB", "max_fleets": 1}]
    diagnose(scenario_of(flights, fleets, stations=stations))
    text = reason(flights, fleets, stations=stations, purity_by="fleet")
    assert "BBB has max_fleets 1" in text
    assert "F1 is locked to S" in text
    assert "G1 needs L" in text


def test_locks_can_need_more_aircraft_than_their_fleet_has():
    text = reason(trip(lock("L")) + trip(lock("L"), name="G", at=500), FLEETS)
    assert "only L may fly need at least 2 aircraft" in text
    assert "F1 (locked), G1 (locked)" in text


def test_too_few_aircraft_in_all():
    flights = [flight for name in "FGHI" for flight in trip(name=name)]
    with pytest.raises(TooFewAircraftError, match=r"at least 4 aircraft.*have 3.*Add at least 1 extra"):
        diagnose(scenario_of(flights, FLEETS))


def test_an_aircraft_ready_at_the_very_minute_may_take_the_flight():
    flights = [("F1", "AAA", "BBB", 0, 690), ("F2", "BBB", "AAA", 720, 690)]
    diagnose(scenario_of(flights, [{"fleet": "L"}]))
    assert "at least 2" in reason(flights, [{"fleet": "L"}], stations=[{"station": "AAA", "turn_minutes": 31}])


@pytest.mark.parametrize("name", ["roadef-a", "roadef-b", "course815"])
def test_public_schedules_pass(name):
    assert diagnose(read_scenario(shared(f"scenarios/{name}"))) is None


def random_scenario(rng):
    stops = rng.choices("ABC", k=4)
    flights = [
        (
            f"F{leg}",
            *(stops[leg], stops[(leg + 1) % 4], rng.randrange(-120, 1500, 60), rng.choice([60, 240, 900])),
            {"locked_fleet": rng.choice(["", "", "", "", "S", "L"]), "flight_number": rng.choice(["", "", "1"])},
        )
        for leg in range(4)
    ]
    fleets = [
        {
            "fleet": name,
            "aircraft": rng.randint(0, 4),
            "turn_minutes": rng.choice([0, 60, 600]),
            "max_block_minutes": most,
        }
        for name, most in (("S", rng.choice([300, 1000])), ("L", 1000))
    ]
    stations = [{"station": stops[0], "max_fleets": rng.randint(1, 2), "turn_minutes": rng.choice([0, 120])}]
    rules = {"cyclic": rng.random() < 0.7, "same_fleet_per_flight_number": rng.random() < 0.5}
    return scenario_of(flights, fleets, stations=stations, objective="aircraft", **rules)


def is_unbalanced(scenario, fleets):
    leave, land = (sorted(zip(fleets, scenario.flights[end], strict=True)) for end in ("origin", "destination"))
    return scenario.settings.cyclic and leave != land


def test_no_plan_passes_the_checker_where_none_is_said_to_exist():
    rng, claims = random.Random(0), 0
    while claims < 8:
        scenario = random_scenario(rng)
        try:
            diagnose(scenario)
        except InfeasibleError:
            claims += 1
            for fleets in itertools.product(*(lock or "SL" for lock in scenario.flights["locked_fleet"])):
                plan = pd.DataFrame({"flight_id": scenario.flights["flight_id"], "fleet": fleets})
                # The checker is slow, and would only confirm that an unbalanced plan is faulty.
                assert is_unbalanced(scenario, fleets) or check_plan(scenario, plan).faults
