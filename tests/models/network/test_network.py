import numpy as np
import pytest
from hypothesis import assume, given

from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import InfeasibleError
from fleetplan.models.flight_numbers import flight_number_groups
from fleetplan.models.lp.highs import solve_mip
from fleetplan.models.network.time_space import build_network
from tests.models.tiny import SEEDS, examples, leg_profits, model_of, random_scenario, solved
from tests.support import scenario_of

DAY = 1440


@examples(40)
@given(seed=SEEDS)
def test_aggregation_never_changes_the_optimum(seed):
    scenario = random_scenario(seed)
    profits = leg_profits(scenario)
    assume(profits)
    assert solve_mip(model_of(scenario).lp, Clock.start(60)).value == pytest.approx(max(profits.values()))


def test_arrivals_and_the_departures_after_them_are_one_node():
    inbound = [(f"in{n}", "Y", "X", minute, 60) for n, minute in enumerate([400, 420, 900])]
    outbound = [(f"out{n}", "X", "Y", minute, 60) for n, minute in enumerate([600, 620, 1100])]
    nodes = build_network(scenario_of(inbound + outbound, [{"fleet": "f"}])).nodes
    assert nodes.loc[nodes["station"] == 0, ["first_minute", "last_minute"]].to_numpy().tolist() == [
        [490, 620],
        [990, 1100],
    ]


@pytest.mark.parametrize(
    ("flights", "horizon", "aircraft"),
    [
        pytest.param([("X", "Y", 1380, 120), ("Y", "X", 480, 120)], "daily", 1, id="over midnight"),
        pytest.param([("X", "Y", 1370, 60), ("Y", "X", 20, 60)], "daily", 1, id="turn crosses the line, just ready"),
        pytest.param([("X", "Y", 1370, 60), ("Y", "X", 19, 60)], "daily", 2, id="turn crosses the line, a minute late"),
        pytest.param([("X", "Y", 1350, 60), ("Y", "X", 0, 60)], "daily", 1, id="ready on the line"),
        pytest.param([("X", "Y", 1430, 1430), ("Y", "X", 600, 60)], "daily", 2, id="busy across two lines"),
        pytest.param([("X", "Y", 7 * DAY - 60, 600), ("Y", "X", 570, 600)], "weekly", 1, id="over the week's end"),
        pytest.param([("X", "Y", 7 * DAY - 60, 600), ("Y", "X", 569, 600)], "weekly", 2, id="a minute late on Monday"),
    ],
)
def test_aircraft_at_the_counting_line(flights, horizon, aircraft):
    def owning(count):
        legs = [(f"F{number}", *flight) for number, flight in enumerate(flights)]
        return scenario_of(legs, [{"fleet": "f", "aircraft": count}], horizon=horizon, objective="aircraft")

    assert solved(owning(aircraft)).profit == -aircraft
    with pytest.raises(InfeasibleError, match=f"f from {aircraft - 1} to {aircraft}"):
        solved(owning(aircraft - 1))


def two_visits(**settings):
    """The best plan flies the large aircraft in in the morning and out in the evening, across the islands."""
    flights = [
        ("in1", "H", "S", 400, 60),
        ("out1", "S", "H", 500, 60),
        ("in2", "H", "S", 900, 60),
        ("out2", "S", "H", 1000, 60),
    ]
    best = {"in1": "large", "out1": "small", "in2": "small", "out2": "large"}
    economics = [
        {"flight_id": f, "fleet": k, "revenue": 100 + 50 * (best[f] == k)} for f in best for k in ("large", "small")
    ]
    return scenario_of(
        flights, [{"fleet": k, "aircraft": 2} for k in ("large", "small")], economics=economics, **settings
    )


def test_islands_are_found():
    islands = build_network(two_visits()).islands.set_index("station")
    assert islands.loc["S", ["first_minute", "last_minute", "flights"]].to_numpy().tolist() == [
        [490, 500, 2],
        [990, 1000, 2],
    ]
    assert islands.loc["H", ["first_minute", "last_minute"]].to_numpy().tolist() == [[1090, 400], [590, 900]]


def test_forcing_islands_apart_loses_profit_but_not_the_bound():
    assert solved(two_visits()).profit == 600
    forced = solved(two_visits(force_islands=True))
    assert (forced.profit, forced.bound) == (500, 600)


@examples(25)
@given(seed=SEEDS)
def test_forced_islands_never_hide_a_plan_or_lower_the_bound(seed):
    scenario = random_scenario(seed, force_islands=True)
    profits = leg_profits(scenario)
    assume(profits)
    solution = solved(scenario)
    assert tuple(solution.assignment["fleet"]) in profits
    assert solution.bound >= max(profits.values()) - 1e-6


def test_a_weekly_flight_number_is_one_group_a_day_even_past_midnight():
    number = {"flight_number": "7"}
    flights = [
        ("mon1", "A", "B", 1320, 60, number),
        ("mon2", "B", "C", DAY + 30, 60, number),
        ("tue1", "A", "B", DAY + 1320, 60, number),
        ("tue2", "B", "C", 2 * DAY + 30, 60, number),
        ("other", "C", "A", 600, 60),
    ]
    groups = flight_number_groups(scenario_of(flights, [{"fleet": "f"}], horizon="weekly"))
    assert np.unique(groups, return_inverse=True)[1].tolist() == [0, 0, 1, 1, 2]
