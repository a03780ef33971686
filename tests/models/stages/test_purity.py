import numpy as np
import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.errors import InfeasibleError
from fleetplan.models.network.purity import station_limits
from fleetplan.models.verify import check_plan
from tests.judging import referee
from tests.models.tiny import solved
from tests.support import scenario_of, shared

FLEETS = [{"fleet": "a", "family": "one"}, {"fleet": "b", "family": "one"}, {"fleet": "c", "family": "two"}]


def round_trips(spoke, count, first=400, more=None):
    return [
        flight
        for n in range(count)
        for flight in [
            (f"to{spoke}{first + n}", "HUB", spoke, first + n, 60, more),
            (f"from{spoke}{first + n}", spoke, "HUB", first + 200 + n, 60, more),
        ]
    ]


def limits(flights, stations=(), **settings):
    table = station_limits(scenario_of(flights, FLEETS, stations=stations, **settings))
    return table.set_index("station")["limit"].fillna(0).to_dict()


def test_levels_follow_the_size_of_the_station():
    flights = round_trips("SMALL", 9) + round_trips("LARGE", 10) + round_trips("BIG", 49)
    assert limits(flights, purity="maximum") == {"SMALL": 1, "LARGE": 1, "BIG": 1, "HUB": 0}
    assert limits(flights, purity="moderate") == {"SMALL": 1, "LARGE": 2, "BIG": 2, "HUB": 0}
    assert limits(flights, purity="moderate", horizon="weekly")["BIG"] == 0
    assert limits(flights, [{"station": "SMALL", "max_fleets": 3}], purity="maximum")["SMALL"] == 3
    assert limits(flights, [{"station": "HUB", "max_fleets": 2}]) == {"SMALL": 0, "LARGE": 0, "BIG": 0, "HUB": 2}


def test_a_limit_is_never_below_what_the_flights_need():
    flights = [flight for n, k in enumerate("abc") for flight in round_trips("S", 1, 400 + n, {"locked_fleet": k})]
    assert limits(flights, purity="maximum", purity_by="fleet")["S"] == 3
    assert limits(flights, purity="maximum", purity_by="family")["S"] == 2


@pytest.mark.parametrize("name", ["roadef-a", "roadef-b"])
def test_limits_agree_with_the_referee(name):
    folder = shared(f"scenarios/{name}")
    theirs = referee().load(folder)
    ours = station_limits(read_scenario(folder, {"purity": "moderate", "purity_by": "fleet"})).dropna()
    expected = referee().purity_limits(theirs, "moderate", np.arange(len(theirs.fleets)))
    assert dict(zip(ours["station"], ours["limit"], strict=True)) == expected


def overlapping_visits(**settings):
    """Two aircraft must be at S at once, and each fleet has one."""
    fleets = [{"fleet": name, "cost_per_departure": 10} for name in "ab"]
    return scenario_of(
        round_trips("S", 2), fleets, unlimited_operations=5, stations=[{"station": "HUB", "max_fleets": 2}], **settings
    )


@pytest.mark.parametrize("method", ["fam", "sdm"])
def test_infeasible_purity_names_the_station_or_the_fleet(method):
    with pytest.raises(InfeasibleError) as failure:
        solved(overlapping_visits(purity="maximum", method=method))
    assert "S from 1 to 2" in str(failure.value)
    assert "1 more aircraft" in str(failure.value)
    assert "No smaller rise" in str(failure.value)


def test_a_station_penalty_has_a_plan_where_hard_purity_has_none():
    assert solved(overlapping_visits(station_penalty=100)).profit == -(4 * 10 + 4 * 100)


def test_a_fleet_that_cannot_balance_is_named():
    flights = round_trips("S", 2)
    locks = ["a", "b", "a", "a"]
    locked = [(*flight[:5], {"locked_fleet": lock}) for flight, lock in zip(flights, locks, strict=True)]
    with pytest.raises(InfeasibleError, match="b at S"):
        solved(scenario_of(locked, [{"fleet": name, "aircraft": 9} for name in "ab"]))


def test_the_cost_of_purity_is_reported():
    flights = round_trips("S", 1) + round_trips("S", 1, 900)
    economics = [
        {"flight_id": f[0], "fleet": k, "revenue": 100 * ((f[3] < 900) == (k == "a"))} for f in flights for k in "ab"
    ]
    solution = solved(scenario_of(flights, [{"fleet": k} for k in "ab"], economics=economics, purity="maximum"))
    assert solution.profit == 200
    assert any("purity costs at most 200" in note for note in solution.notes)


@pytest.mark.parametrize("name", ["course815", "roadef-b"])
def test_purity_that_only_whole_aircraft_cannot_meet_is_proven_infeasible(name, monkeypatch):
    """The LP has a solution here: it spreads one long chain of stations over several fleets."""
    monkeypatch.setattr("fleetplan.models.stages.solve.explain_infeasibility", lambda *_: "proven")
    with pytest.raises(InfeasibleError, match="proven"):
        solved(
            read_scenario(shared(f"scenarios/{name}"), {"purity": "maximum", "purity_by": "fleet", "revenue": "leg"})
        )


def test_a_station_step_that_needs_an_extra_aircraft_is_noticed_and_taken_back():
    """Here one station's obvious type leaves the long-haul fleets an aircraft short, which the LP is slow to show."""
    scenario = read_scenario(
        shared("scenarios/roadef-b"), {"purity": "moderate", "revenue": "leg", "gap": 0.01, "threads": 1}
    )
    assert check_plan(scenario, solved(scenario).assignment).faults == ()
