import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from fleetplan.models.revenue.nested import legs
from fleetplan.models.revenue.nested.booking_order import Batching, booking_order
from fleetplan.models.revenue.nested.counts import count_chances
from fleetplan.models.revenue.simulation.requests import draw_counts
from fleetplan.models.revenue.simulation.sales import simulate
from tests.models.revenue.nested_cases import exact_revenue, model_of, tiny_network
from tests.models.revenue.networks import demand_of, random_demand, random_seats
from tests.support import scenario_of


@pytest.mark.parametrize("seed", range(5))
def test_the_leg_programme_matches_enumeration_for_every_number_of_seats(seed):
    demand, seats = tiny_network(seed, flights=1), np.arange(22.0)
    model = model_of(demand, seats.max())
    sales = model.value(np.array([9.0]))
    exact = exact_revenue(demand, sales.certificate.product)

    assert model.cut(sales.split, seats[None])[0][0] == pytest.approx([exact([count]) for count in seats], abs=1e-3)
    assert (sales.revenue, sales.bound) == pytest.approx((exact([9]), exact([9])), rel=2e-6)
    assert sales.bid_prices[0] == pytest.approx(exact([10]) - exact([9]), abs=1e-3)
    assert model.value(np.array([9.25])).revenue == pytest.approx(0.75 * exact([9]) + 0.25 * exact([10]), rel=2e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_network_programme_never_exceeds_a_cut_and_the_two_sides_meet(seed):
    demand, seats = tiny_network(seed, flights=3), np.tile([0.0, 2, 5], (3, 1))
    model, plans = model_of(demand, 5), list(itertools.product(range(3), repeat=3))
    valued = [model.value(seats[range(3), plan]) for plan in plans]
    exact = exact_revenue(demand, valued[0].certificate.product)
    mixed = model.fitted_split(valued[-1].split, np.full((3, 3), 1 / 3), seats)
    cuts = [model.cut(split, seats)[0] for split in (mixed, *(sales.split for sales in valued))]

    for plan, sales, own_cut in zip(plans, valued, cuts[1:], strict=True):
        assert sales.revenue == pytest.approx(sales.bound, rel=2e-6, abs=1e-3)
        assert own_cut[range(3), plan].sum() == pytest.approx(sales.bound, rel=1e-6, abs=1e-4)
        assert min(cut[range(3), plan].sum() for cut in cuts) >= max(exact(sales.capacity), sales.revenue) - 1e-6
        assert all(
            other.revenue <= sales.bound + sales.bid_prices @ (other.capacity - sales.capacity) + 1e-6
            for other in valued
        )


@pytest.mark.parametrize("spread", ["usual", "certain", "mixed", "extreme"])
@pytest.mark.parametrize("seed", [1, 2])
def test_the_enclosure_is_narrow_whatever_the_demand(spread, seed):
    rng = np.random.default_rng(seed)
    demand = random_demand(rng, 20, 150, spread)
    seats = np.minimum(random_seats(rng, demand), 200) * (np.arange(20) > 0)
    sales = model_of(demand, 200).value(seats)

    assert sales.gap <= 3e-4
    assert sales.revenue == pytest.approx(demand.fare @ sales.traffic)
    assert (demand.uses @ sales.traffic <= seats + 1e-6).all()
    assert (sales.traffic <= demand.mean + 1e-6).all()


def test_certain_whole_demand_earns_the_deterministic_lp():
    rng = np.random.default_rng(1)
    drawn = random_demand(rng, 20, 60, "certain")
    demand = type(drawn)(drawn.uses, drawn.fare, drawn.mean.round(), drawn.std)
    seats = random_seats(rng, demand).round()
    best = -linprog(-demand.fare, demand.uses, seats, bounds=np.c_[0 * demand.mean, demand.mean]).fun
    assert model_of(demand, seats.max()).value(seats).revenue == pytest.approx(best, rel=2e-6)


def test_a_warm_start_and_more_cores_give_the_same_value(monkeypatch):
    monkeypatch.setattr(legs, "REQUESTS_A_JOB", 100)
    rng = np.random.default_rng(0)
    demand = random_demand(rng, 30, 200)
    seats = np.minimum(random_seats(rng, demand), 150).round()
    changed = seats + 20 * (np.arange(30) < 2)
    alone, together = (model_of(demand, 170, cores=cores) for cores in (1, 2))
    cold = alone.value(changed)

    assert (together.value(changed).revenue, together.value(changed).bound) == (cold.revenue, cold.bound)
    assert cold.revenue <= alone.value(changed, alone.value(seats), -np.inf).bound <= cold.bound * (1 + 2e-4)


def test_many_small_products_fill_seats_as_the_simulation_does():
    rng = np.random.default_rng(0)
    paths = [[[0], [1], [0, 1]][at] for at in rng.integers(3, size=300)]
    demand = demand_of(2, *((path, rng.uniform(50, 200) * len(path), 0.6, 0.8) for path in paths))
    scenario, seats = (
        scenario_of([("1", "A", "B", 0, 60), ("2", "B", "A", 200, 60)], [{"fleet": "F"}]),
        np.full(2, 100.0),
    )
    simulated = simulate(demand, scenario, [seats], draws=400).mean()

    assert model_of(demand, 100).value(seats).revenue == pytest.approx(simulated, rel=0.02)
    assert model_of(demand, 100, "network").value(seats).revenue < 0.7 * simulated


def test_protection_levels_are_nested_and_keep_seats_only_for_dearer_fares():
    demand = demand_of(1, ([0], 100, 80, 0), ([0], 400, 25, 0), ([0], 200, 10, 0), ([0], 50, 10, 0))
    model = model_of(demand, 60)
    levels = model.protection_levels(model.value(np.array([60.0])))
    assert levels.set_index("product")["protected_seats"].to_dict() == {0: 35, 1: 0, 2: 25, 3: 60}


def test_nobody_who_pays_earns_nothing():
    model = model_of(demand_of(2, ([0], 0, 5, 1), ([1], 10, 0, 0)), 5)
    sales = model.value(np.array([5.0, 5]))
    assert (sales.revenue, sales.bound, sales.traffic.tolist(), len(model.protection_levels(sales))) == (
        0,
        0,
        [0, 0],
        0,
    )


def test_batches_keep_each_products_moments_and_the_cheap_come_earlier():
    demand = demand_of(1, ([0], 400, 20, 7), ([0], 100, 20, 7), ([0], 200, 1, 1), ([0], 150, 30, 0))
    batches = booking_order(demand, demand.fare, Batching())
    places = pd.Series(range(len(batches.product))).groupby(batches.product)

    assert np.bincount(batches.product).tolist() == [5, 5, 1, 1]
    assert np.bincount(batches.product, batches.mean) == pytest.approx(demand.mean)
    assert np.bincount(batches.product, batches.variance) == pytest.approx(demand.std**2)
    assert places.mean()[1] < places.mean()[0]
    assert places.max()[1] > places.min()[0]


@pytest.mark.parametrize(("mean", "std"), [(0.05, 0.3), (3, 3**0.5), (12, 6), (20.3, 2), (6.4, 0)])
def test_counts_are_distributed_as_the_simulation_draws_them(mean, std):
    chance = count_chances(np.array([mean]), np.array([std**2]), 500, 1e-8).chance
    drawn = draw_counts(demand_of(1, *[([0], 1, mean, std)] * 40_000), 0, np.random.default_rng(0))

    assert (chance.sum(), chance @ np.arange(len(chance))) == pytest.approx((1, mean), rel=1e-6)
    assert np.bincount(drawn, minlength=len(chance)) / len(drawn) == pytest.approx(chance, abs=0.01)
