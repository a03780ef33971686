"""Rotations can be flown, and have as many lines as the separate count has aircraft."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from fleetplan.models.routing.rotations import build_rotations
from fleetplan.models.verify import check_plan
from tests.support import scenario_of

DAY = 1440


def routed(flights, turn=30, **settings):
    scenario = scenario_of(flights, [{"fleet": "S", "turn_minutes": turn}, {"fleet": "unused"}], **settings)
    plan = scenario.flights[["flight_id"]].assign(fleet="S")
    aircraft_used = check_plan(scenario, plan).aircraft_used
    return SimpleNamespace(rotations=build_rotations(scenario, plan), aircraft_used=aircraft_used)


def lines(found):
    """Each line's flights, and those of the line that it continues as."""
    by_aircraft = found.rotations.groupby("aircraft")
    flights = by_aircraft["flight_id"].agg("".join).to_dict()
    return sorted((flights[name], flights.get(then)) for name, then in by_aircraft["next_aircraft"].first().items())


@pytest.mark.parametrize(
    ("flights", "settings", "expected"),
    [
        pytest.param([("a", "X", "Y", 1380, 120), ("b", "Y", "X", 90, 60)], {}, [("ba", "ba")], id="over midnight"),
        pytest.param([("a", "X", "Y", 1370, 60), ("b", "Y", "X", 20, 60)], {}, [("ba", "ba")], id="turn over the line"),
        pytest.param([("a", "X", "Y", 1350, 60), ("b", "Y", "X", 0, 60)], {}, [("ba", "ba")], id="ready on the line"),
        pytest.param(
            [("a", "X", "Y", 1370, 60), ("b", "Y", "X", 19, 60)], {}, [("", "ba"), ("ba", "")], id="idle all day"
        ),
        pytest.param(
            [("a", "X", "Y", -60, 120), ("b", "Y", "X", 90, 60)], {}, [("ba", "ba")], id="before UTC midnight"
        ),
        pytest.param(
            [("a", "X", "Y", 7 * DAY - 60, 600), ("b", "Y", "X", DAY, 600)],
            {"horizon": "weekly"},
            [("ba", "ba")],
            id="over the week's end",
        ),
        pytest.param(
            [("a", "X", "Y", 600, 700), ("b", "Y", "X", 610, 700)], {}, [("a", "b"), ("b", "a")], id="two-day rotation"
        ),
        pytest.param(
            [("a", "X", "Y", 1380, 120), ("b", "Y", "X", 90, 60)], {"cyclic": False}, [("ba", None)], id="dated day"
        ),
        pytest.param(
            [("a", "X", "Y", 60, 60), ("b", "Z", "Y", 70, 60), ("c", "Y", "X", 300, 60), ("d", "Y", "Z", 310, 60)],
            {},
            [("ac", "ac"), ("bd", "bd")],
            id="first in first out",
        ),
    ],
)
def test_lines_of_flying(flights, settings, expected):
    found = routed(flights, **settings)
    assert lines(found) == expected
    assert found.aircraft_used == {"S": len(expected), "unused": 0}


def test_a_line_with_no_departure_is_one_row_at_the_station_where_it_waits():
    rotations = routed([("a", "X", "Y", 1370, 60), ("b", "Y", "X", 19, 60)]).rotations
    idle = rotations[rotations["flight_id"] == ""]
    assert idle[["sequence", "origin", "destination"]].to_numpy().tolist() == [[0, "Y", "Y"]]
    assert idle["departure_minute"].isna().all()
    assert set(rotations["rotation"]) == {1}


def random_flights(rng, period, balanced):
    """Closed tours at random times, coarse enough for ties."""
    tours = [rng.permutation(list("WXYZ"))[: rng.integers(2, 5)].tolist() for _ in range(rng.integers(1, 6))]
    legs = [leg for tour in tours for leg in pairwise([*tour, tour[0]]) if balanced or rng.random() < 0.7]
    return [
        (f"f{n}", *leg, 60 * int(rng.integers(-8, period // 60 + 8)), 60 * int(rng.integers(1, 24)))
        for n, leg in enumerate(legs)
    ]


def assert_flyable(rotations, period):
    """Follow each flight's aircraft to its next flight, through any idle lines."""
    by_name = {name: line.to_dict("records") for name, line in rotations.groupby("aircraft")}
    for line in by_name.values():
        legs = [(leg, 0) for leg in line if leg["flight_id"]]
        assert [leg["sequence"] for leg, _ in legs] == list(range(1, len(legs) + 1))
        following, periods = line[0]["next_aircraft"], 1
        while following and not by_name[following][0]["flight_id"]:
            following, periods = by_name[following][0]["next_aircraft"], periods + 1
        onward = [(by_name[following][0], periods * period)] if following else []
        for (leg, _), (then, later) in pairwise(legs + onward):
            assert leg["destination"] == then["origin"]
            assert leg["ready_minute"] <= then["departure_minute"] + later


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("cyclic", "balanced"), [(True, True), (True, False), (False, False)])
def test_random_schedules(seed, cyclic, balanced):
    rng = np.random.default_rng(seed)
    horizon, period = ("weekly", 7 * DAY) if seed % 3 == 0 else ("daily", DAY)
    flights = random_flights(rng, period, balanced)
    found = routed(flights, turn=[0, 60, 120, 2000][seed % 4], horizon=horizon, cyclic=cyclic)
    rotations = found.rotations
    assert sorted(filter(None, rotations["flight_id"])) == sorted(flight[0] for flight in flights)
    assert rotations["aircraft"].nunique() == found.aircraft_used["S"]
    assert_flyable(rotations, period)
    if balanced:
        assert set(rotations["next_aircraft"]) == set(rotations["aircraft"])
