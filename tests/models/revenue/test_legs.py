import numpy as np
import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.legs import leg_demand, leg_revenue
from fleetplan.models.revenue.proration import fare_shares
from tests.judging import referee
from tests.support import scenario_of, shared


def product(legs, fare, mean, std=0.0):
    return {"product_id": f"{legs} {fare}", "legs": legs, "fare": fare, "demand_mean": mean, "demand_std": std}


def chain(products, distances=(np.nan,) * 3, **settings):
    legs = [("1", "A", "B", 0, 60), ("2", "B", "C", 200, 180), ("3", "C", "A", 500, 60)]
    flights = [(*leg, {"distance_km": km}) for leg, km in zip(legs, distances, strict=True)]
    scenario = scenario_of(flights, [{"fleet": "S", "seats": 50}, {"fleet": "L", "seats": 200}], products, **settings)
    return build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings), scenario


LOCALS = [product("1", 100, 30), product("1", 500, 10), product("1", 0, 99), product("2", 300, 5)]


@pytest.mark.parametrize(
    ("proration", "distances", "legs", "expected"),
    [
        ("segment", (np.nan,) * 3, "1 2", [0.5, 0.5, 0]),
        ("mileage", (np.nan,) * 3, "1 2", [0.25, 0.75, 0]),
        ("mileage", (900, 100, 100), "1 2", [0.9, 0.1, 0]),
        ("straight-rate", (np.nan,) * 3, "1 2", [0.4, 0.6, 0]),
        ("straight-rate", (np.nan,) * 3, "2 3", [0, 0.75, 0.25]),  # flight 3 has no local fare
    ],
)
def test_prorations(proration, distances, legs, expected):
    demand, scenario = chain([*LOCALS, product(legs, 400, 1)], distances)
    shares = fare_shares(demand, scenario.flights, proration).toarray()
    assert shares[:, -1] == pytest.approx(expected)
    assert shares.sum(axis=0) == pytest.approx(1)


def test_a_leg_pools_only_the_products_that_pay_and_come():
    legs = leg_demand(*chain([product("1", 100, 30, 3), product("1", 500, 10, 4), *LOCALS[2:], product("1", 9, 0, 7)]))
    assert (legs.mean.tolist(), legs.std.tolist()) == ([40, 5, 0], [5, 0, 0])
    assert legs.revenue_per_passenger.tolist() == [200, 300, 0]


def test_a_full_flight_stops_at_the_maximum_load_factor():
    assert leg_revenue(*chain([product("1", 10, 100)], max_load_factor=0.9))[0].tolist() == [450, 1000]


@pytest.mark.parametrize("proration", ["segment", "mileage", "straight-rate"])
def test_no_products_earn_nothing(proration):
    assert leg_revenue(*chain([], proration=proration)).tolist() == [[0, 0]] * 3


@pytest.mark.parametrize("name", ["roadef-a", "roadef-b", "course815"])
def test_mileage_revenue_is_the_referees(name):
    folder = shared(f"scenarios/{name}")
    scenario = read_scenario(folder, {"proration": "mileage"})
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    np.testing.assert_allclose(leg_revenue(demand, scenario), referee().leg_revenue(referee().load(folder)), rtol=1e-9)
