"""Routing through checks, against trying every successor of every flight."""

import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from fleetplan.models.diagnosis import diagnose
from fleetplan.models.errors import InfeasibleError
from fleetplan.models.network.time_space import build_network
from fleetplan.models.outcome import evaluate_plan
from fleetplan.models.routing.rotations import build_rotations
from fleetplan.models.routing.router import Router
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.stages.keep import keep_or_replace
from fleetplan.models.stages.parameters import RoutingParameters
from fleetplan.models.stages.routing import route
from fleetplan.models.verify import check_plan
from tests.models.tiny import SEEDS, as_table, examples, leg_profits, model_of, plan_of, random_flights, solved
from tests.support import scenario_of

DAY = 1440


def checked(fleet, hours, minutes=360, **more):
    return {"fleet": fleet, "maintenance_minutes": minutes, "maintenance_interval_hours": hours} | more


def planned(scenario):
    return route(scenario, build_network(scenario), choose_hubs(scenario), solved(scenario))


def tiny_scenario(seed, names):
    rng = np.random.default_rng(seed)
    weekly, cyclic = rng.random() < 0.2, rng.random() < 0.75
    legs = random_flights(rng, 7, DAY * (7 if weekly else 1))
    hours = [30, 60, 130] if weekly else [14, 24, 40, 70] if cyclic else [8, 14, 24]
    fleets = [
        checked(name, rng.choice(hours), rng.choice([120, 400, 800]), aircraft=rng.integers(2, 9) // len(names) + 1)
        for name in names
    ]
    stations = [
        {"station": station, "maintains": [name for name in names if rng.random() < 0.55]}
        for station in sorted({leg[1] for leg in legs})
    ]
    economics = [
        {"flight_id": leg[0], "fleet": name, "cost": 0, "revenue": rng.uniform(3000, 9000)}
        for leg in legs
        for name in names
    ]
    horizon = "weekly" if weekly else "daily"
    return scenario_of(legs, fleets, (), economics, stations, horizon=horizon, cyclic=bool(cyclic), gap=0)


def can_be_routed(scenario, plan):
    bases = dict(scenario.stations[["station", "maintains"]].values)
    return all(
        _has_routing(
            [flight for flight, name in zip(scenario.flights.itertuples(), plan, strict=True) if name == fleet.fleet],
            fleet,
            {station for station, served in bases.items() if fleet.fleet in served},
            scenario.settings.period_minutes * scenario.settings.cyclic,
        )
        for fleet in scenario.fleets.itertuples()
    )


def _has_routing(flights, fleet, bases, period):
    def ways(one):
        """(successor, minutes on the ground). At a base the aircraft may also wait a whole period more."""
        yield from [(None, 0)] * (not period)
        for at, other in enumerate(flights):
            wait = other.departure_minute - one.departure_minute - one.block_minutes - fleet.turn_minutes
            if other.origin == one.destination and (period or wait >= 0):
                ground = fleet.turn_minutes + (wait % period if period else wait)
                yield from {(at, ground), (at, ground + period * (one.destination in bases))}

    for links in itertools.product(*map(ways, flights)):
        if any(count > 1 for at, count in Counter(at for at, _ in links).items() if at is not None):
            continue
        minutes = sum(flight.block_minutes + ground for flight, (_, ground) in zip(flights, links, strict=True))
        needed = minutes // period if period else sum(at is None for at, _ in links)
        if needed <= fleet.aircraft and all(_is_in_time(at, flights, links, fleet, bases) for at in range(len(links))):
            return True
    return False


def _is_in_time(at, flights, links, fleet, bases):
    """Whether the next check comes within the interval of this flight's departure."""
    left = 60 * fleet.maintenance_interval_hours
    while (left := left - flights[at].block_minutes) >= 0:
        following, ground = links[at]
        if following is None or (flights[at].destination in bases and ground >= fleet.maintenance_minutes):
            return True
        at, left = following, left - ground
    return False


@examples(150)
@given(seed=SEEDS)
def test_a_fleet_is_routed_if_and_only_if_some_successors_will_do(seed):
    scenario = tiny_scenario(seed, "X")
    fleets = "X" * len(scenario.flights)
    plan, router = as_table(scenario, fleets), Router(scenario)
    if check_plan(scenario, plan).faults:
        assert not can_be_routed(scenario, fleets)
        return
    (routed,) = router.route(plan)
    assert routed.is_legal == can_be_routed(scenario, fleets) != routed.is_impossible
    if routed.is_legal:
        routing, model = router.table([routed]), model_of(scenario)
        verdict = check_plan(scenario, plan, routing)
        assert (verdict.faults, diagnose(scenario)) == ((), None)
        assert build_rotations(scenario, plan, routing)["aircraft"].nunique() == verdict.aircraft_used["X"]
        assert not model.point(plan_of(model, fleets))[model.is_slack].any()  # so the bound covers every routable plan


@examples(40)
@given(seed=SEEDS)
def test_the_best_routable_plan_is_found(seed):
    scenario = tiny_scenario(seed, "XY")
    profits = sorted(leg_profits(scenario).items(), key=lambda pair: -pair[1])
    best = next((profit for plan, profit in profits if can_be_routed(scenario, plan)), None)
    if best is None:
        with pytest.raises(InfeasibleError):
            planned(scenario)
        return
    found = planned(scenario)
    assert (found.profit, found.bound) == pytest.approx((best, best))
    assert not check_plan(scenario, found.assignment, found.routing).faults


def two_loops(locked="", **settings):
    """X earns more on both loops, but its only base is on the first, and the loops never meet."""
    flights = [
        (f"{a}{b}", a, b, leaves, 60, {"locked_fleet": locked})
        for one, other in ("AB", "CD")
        for a, b, leaves in ((one, other, 480), (other, one, 600))
    ]
    fleets = [checked("X", 96, aircraft=2), checked("Y", 96, cost_per_departure=100)]
    stations = [{"station": "A", "maintains": ["X", "Y"]}, {"station": "C", "maintains": ["Y"]}]
    return scenario_of(flights, fleets, stations=stations, gap=0, **settings)


@pytest.mark.parametrize("in_full", [True, False])
def test_the_best_assignment_cannot_be_routed_and_the_second_best_can(monkeypatch, in_full):
    parameters = RoutingParameters(most_options_to_solve_again=200 * in_full)
    monkeypatch.setattr("fleetplan.models.stages.routing.ROUTING", parameters)
    scenario = two_loops()
    found = planned(scenario)
    assert ["".join(plan["fleet"]) for plan in (found.unrouted_assignment, found.assignment)] == ["XXXX", "XXYY"]
    assert (found.profit, found.bound) == pytest.approx((-200, -200 if in_full else 0), abs=1e-6)
    outcome = evaluate_plan(scenario, found.assignment, found)
    assert [outcome.summary["maintenance"][key] for key in ("cost", "flights_changed", "checks")] == [200, 2, 2]
    assert outcome.tables["base_nights"].values.tolist() == [["A", "X", 1, 1], ["A", "Y", 0, 0], ["C", "Y", 1, 1]]


def test_a_fleet_that_reaches_no_base_is_named_without_a_solver():
    with pytest.raises(InfeasibleError, match=r"only by fleets that reach no base from there: X\. Name one of them"):
        diagnose(two_loops(locked="X"))


def test_someone_elses_plan_is_told_what_would_mend_it():
    (fault,) = evaluate_plan(two_loops(), as_table(two_loops(), "XXXX")).summary["faults"]
    assert fault.startswith("Fleet X cannot be routed through a check of 360 minutes every 96 hours")
    assert fault.endswith("flies CD, DC lands at no base of its own. It can be if maintains names it at C.")


def day_trip(aircraft, **settings):
    """The aircraft is at its base for 60 minutes a day."""
    flights = [("out", "A", "B", 480, 60), ("back", "B", "A", 600, 60)]
    fleets = [checked("X", 96, aircraft=aircraft, cost_per_aircraft=7)]
    return scenario_of(flights, fleets, stations=[{"station": "B", "maintains": ["X"]}], **settings)


def test_a_stay_that_is_too_short_is_named_with_its_remedies():
    with pytest.raises(InfeasibleError, match=r"Fleet X .* for 60 minutes at most.*maintenance_minutes is 60.* 1 more"):
        planned(day_trip(1))


def test_a_spare_aircraft_makes_time_for_a_check_and_is_paid_for():
    scenario = day_trip(2)
    found = planned(scenario)
    summary = evaluate_plan(scenario, found.assignment, found).summary
    assert found.routing["ground_minutes"].tolist() == [DAY + 60, DAY - 180]
    assert (summary["aircraft_used"], summary["profit"], summary["maintenance"]["extra_aircraft"]) == ({"X": 2}, -14, 1)


def test_last_nights_plan_is_not_kept_if_it_cannot_be_routed():
    scenario = two_loops(min_gain_per_change=10**6)
    kept, facts = keep_or_replace(scenario, build_network(scenario), planned(scenario), as_table(scenario, "XXXX"))
    assert ("".join(kept.assignment["fleet"]), facts["kept"], facts["previous_plan_faults"]) == ("XXYY", None, 1)


@pytest.mark.parametrize(("numbers", "after_first"), [("1221", "late"), ("1234", "early")])
def test_a_flight_number_keeps_its_aircraft_and_otherwise_slack_is_spread(numbers, after_first):
    legs = [
        ("first", "A", "H", 400, 60),
        ("second", "A", "H", 440, 60),
        ("early", "H", "A", 560, 60),
        ("late", "H", "A", 600, 60),
    ]
    flights = [(*leg, {"flight_number": number}) for leg, number in zip(legs, numbers, strict=True)]
    scenario = scenario_of(flights, [checked("X", 96, aircraft=2)], stations=[{"station": "A", "maintains": ["X"]}])
    assert planned(scenario).routing["next_flight_id"][0] == after_first


LEGAL = [("AB", "BA", 60, False), ("BA", "AB", 1260, True), ("CD", "DC", 60, False), ("DC", "CD", 1260, True)]


@pytest.mark.parametrize(
    ("row", "changed", "fault"),
    [
        (0, None, "gives no successor to 1 flight: AB"),
        (0, ("AB", "DC", 60, False), "more than one predecessor to 1 flight: DC"),
        (0, ("AB", "ZZ", 60, False), "where the plan does not, 1 flight: ZZ"),
        (0, ("AB", "BA", 59, False), "cannot fly the successor: AB"),
        (0, ("AB", "BA", 60 - DAY, False), "cannot fly the successor: AB"),
        (0, ("AB", "BA", 60, True), "too short, or not at a base, after AB"),
        (0, ("AB", "BA", 60 + 4 * DAY, False), "BA lands 99.0 hours after its aircraft's last check"),
        (3, ("DC", "CD", 1260 + DAY, True), "Y needs 2"),
    ],
)
def test_the_checker_refuses_a_faulty_routing(row, changed, fault):
    def faults(rows):
        routing = pd.DataFrame(rows, columns=["flight_id", "next_flight_id", "ground_minutes", "maintenance"])
        return " ".join(check_plan(two_loops(), as_table(two_loops(), "XXYY"), routing).faults)

    assert not faults(LEGAL)
    assert fault in faults([*LEGAL[:row], *[changed] * bool(changed), *LEGAL[row + 1 :]])
