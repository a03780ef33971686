"""Which inputs changed since the last good night, and whether tonight is held."""

from dataclasses import replace

import pytest

from fleetplan.models.outcome.hold import reasons_to_hold
from fleetplan.models.outcome.input_changes import RunInputs, input_changes
from tests.support import scenario_of


def inputs(flights="abcde", fares=(100, 200), demand=50.0, fleet=None, **more):
    products = [{"product_id": f"p{n}", "legs": "a", "fare": f, "demand_mean": demand} for n, f in enumerate(fares)]
    fleets = [{"fleet": "X"} | (fleet or {})]
    return RunInputs.of(scenario_of([(name, "A", "B", 0, 60) for name in flights], fleets, products, **more))


def described(before, now):
    return [" ".join(str(part) for part in change.values() if part) for change in input_changes(before, now)]


def test_the_order_of_rows_and_blank_cells_are_no_change():
    rules = {"economics": [{"flight_id": "a", "fleet": "X"}], "stations": [{"station": "A"}]}
    assert described(inputs("abc", **rules), inputs("cba", **rules)) == []


def test_every_kind_of_change_is_described():
    pair = {"flight_id": "a", "fleet": "X"}
    before = inputs("abc", economics=[pair], stations=[{"station": "A"}])
    now = inputs(
        "abde",
        fares=(110, 290),
        demand=40.0,
        fleet={"max_block_minutes": 90},
        economics=[pair | {"allowed": False}],
        stations=[{"station": "A", "forbidden_fleets": ["X"]}],
        purity="moderate",
    )
    assert described(before, now) == [
        "flights added 2 d, e",
        "flights removed 1 c",
        "fleets changed max_block_minutes 1 X: blank to 90",
        "products changed fare 2 Their mean went from 150 to 200. p1: 200 to 290; p0: 100 to 110",
        "products changed demand_mean 2 Their total went from 100 to 80. p0: 50 to 40; p1: 50 to 40",
        "economics changed allowed 1 a X: blank to false",
        "stations changed forbidden_fleets 1 A: blank to X",
        "settings changed purity 1 none to moderate",
    ]


def test_a_setting_that_the_last_run_did_not_have_is_no_change():
    assert described(replace(inputs(), settings={"seed": 0}), inputs()) == []


def summary(profit=1000.0, leg_profit=900.0, **settings):
    return {"profit": profit, "leg_profit": leg_profit, "revenue": 5000.0, "settings": inputs(**settings).settings}


@pytest.mark.parametrize(
    ("before", "now", "changed", "reasons"),
    [
        ({}, {"profit": 800}, {"flights": "abcd", "demand": 90.0}, []),
        ({}, {}, {"flights": "abc"}, ["Flights fell by 40.0%, from 5 to 3; hold_fall is 0.2."]),
        ({}, {"hold_fall": 0}, {"flights": "abc"}, []),
        ({}, {}, {"demand": 100.0}, ["Demand rose by 100.0%, from 100 to 200; hold_rise is 0.8."]),
        ({}, {}, {"fares": ()}, ["Demand fell by 100.0%, from 100 to 0; hold_fall is 0.2."]),
        ({}, {"profit": 1200, "hold_rise": 0.1}, {}, ["Profit rose by 20.0%, from 1,000 to 1,200; hold_rise is 0.1."]),
        ({"profit": 10}, {"profit": -20}, {}, []),
        ({"profit": 10}, {"profit": -190}, {}, ["Profit fell by 40.0% of 500, from 10 to -190; hold_fall is 0.2."]),
        ({"revenue": "leg"}, {"profit": 500, "revenue": "network"}, {}, []),
        (
            {"revenue": "leg"},
            {"leg_profit": 450, "revenue": "network"},
            {},
            ["Profit at leg revenue fell by 50.0%, from 900 to 450; hold_fall is 0.2."],
        ),
        ({}, {"profit": -3, "objective": "aircraft"}, {}, []),
    ],
)
def test_a_night_is_held_when_a_figure_moves_by_more_than_its_share(before, now, changed, reasons):
    assert reasons_to_hold(summary(**before), inputs(), summary(**now), inputs(**changed)) == reasons
