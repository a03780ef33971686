"""The single-leg model, and the cuts and estimates that ODFAM builds from it."""

import itertools

import numpy as np
import pytest
import scipy.sparse as sp

from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.allocation import allocate_seats
from fleetplan.models.revenue.odym.displacement import displacement_revenues
from fleetplan.models.revenue.odym.prorated_legs import prorated_leg_revenues
from fleetplan.models.revenue.odym.single_leg import best_leg_revenues
from fleetplan.models.revenue.odym.split_descent import tighten_split
from fleetplan.models.revenue.proration import bid_price_shares, split_by
from fleetplan.models.revenue.spill import expected_traffic
from tests.models.revenue.networks import demand_of, exact_leg_traffic, random_demand, random_seats

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TABLE_FARES = np.arange(50, 501, 50)


def allocate_leg(fare, mean, std, seats):
    """The best partition of one leg's seats among fare classes: a network of one flight."""
    fare, mean, std = np.broadcast_arrays(*(np.array(given, dtype=float, ndmin=1) for given in (fare, mean, std)))
    demand = Demand(sp.csr_array(np.ones((1, len(fare)))), fare, mean, std)
    return allocate_seats(demand, np.array([seats]), tolerance=1e-7)


def network(seed, spread="usual", flights=3, products=9, fleets=2):
    rng = np.random.default_rng(seed)
    demand = random_demand(rng, flights, products, spread)
    return demand, random_seats(rng, demand, fleets), split_by(demand, rng.random(demand.uses.nnz))


def each_cabin(demand, seats):
    for flight, fleet in np.ndindex(seats.shape):
        own = np.flatnonzero(demand.uses.toarray()[flight])
        yield (flight, fleet), own, (demand.mean[own], demand.std[own], seats[flight, fleet])


def test_table_4_1():
    assert allocate_leg(TABLE_FARES, 15, 4.5, 150).revenue == pytest.approx(37_881, rel=5e-4)


def test_table_4_2_where_seats_are_plentiful():
    equal_allocations = TABLE_FARES.sum() * expected_traffic(25, 15, 4.5)
    assert equal_allocations == pytest.approx(41_079, rel=5e-4)
    assert equal_allocations < allocate_leg(TABLE_FARES, 15, 4.5, 250).revenue < 15 * TABLE_FARES.sum()


@pytest.mark.parametrize("seed", range(3))
def test_best_leg_revenue_is_just_above_the_truth(seed):
    demand, seats, shares = network(seed, fleets=3)
    cold = best_leg_revenues(demand, shares, seats)
    warm = best_leg_revenues(demand, shares, seats, 3 * cold.bid_price)
    for at, own, leg in each_cabin(demand, seats):
        parts = (shares.toarray()[at[0]] * demand.fare)[own]
        truth = parts @ exact_leg_traffic(parts, *leg)
        assert -1e-12 <= cold.revenue[at] / truth - 1 <= 1e-7
        assert -1e-12 <= warm.revenue[at] / truth - 1 <= 1e-7


def test_certain_demand_no_seats_equal_fleets_and_an_unused_flight():
    demand = demand_of(2, ([0], 300, 10, 0), ([0], 100, 20, 0), ([0], 0, 5, 1))
    found = best_leg_revenues(demand, demand.uses, np.array([[15, 0, 99, 15, 10]] * 2))
    np.testing.assert_allclose(found.revenue, [[3500, 0, 5000, 3500, 3000], [0] * 5], rtol=1e-7)
    np.testing.assert_allclose(found.bid_price[0, :4], [100, 300, 0, 100], atol=1e-4)


def test_a_split_that_has_lost_its_zeros_is_still_understood():
    demand = demand_of(2, ([0, 1], 100, 10, 0), ([0, 1], 50, 4, 0))
    shares = split_by(demand, np.array([0.0, 1, 1, 1]))
    averaged = 0.5 * shares + 0.5 * shares
    assert averaged.nnz == 3
    assert best_leg_revenues(demand, averaged, np.full((2, 1), 99)).revenue.ravel() == pytest.approx([100, 1100])


@pytest.mark.parametrize("spread", ["usual", "certain", "mixed", "extreme"])
def test_a_bid_price_cut_is_exact_at_its_plan_and_valid_at_every_other(spread):
    demand, seats, _ = network(1, spread)
    plans = [(np.arange(3), np.array(fleets)) for fleets in itertools.product(range(2), repeat=3)]
    solved = [allocate_seats(demand, seats[plan], tolerance=1e-7) for plan in plans]
    for own_plan, own in zip(plans, solved, strict=True):
        cut = best_leg_revenues(demand, bid_price_shares(demand, own.bid_prices), seats).revenue
        assert cut[own_plan].sum() == pytest.approx(own.revenue, rel=1e-6)
        assert all(cut[plan].sum() >= other.revenue for plan, other in zip(plans, solved, strict=True))


def test_a_fare_is_shared_equally_where_its_bid_prices_vanish():
    demand = demand_of(3, ([0, 1], 100, 1, 1), ([1, 2], 100, 1, 1))
    shares = bid_price_shares(demand, np.array([0, 1e-20, 30])).toarray()
    np.testing.assert_allclose(shares, [[0.5, 0], [0.5, 0], [0, 1]], atol=1e-6)


def test_displacement_charges_each_product_for_its_other_legs():
    demand, seats, _ = network(2)
    prices = allocate_seats(demand, seats[:, 0]).bid_prices
    found = displacement_revenues(demand, prices, seats)
    for at, own, leg in each_cabin(demand, seats):
        net_fare = np.maximum(demand.fare - demand.uses.T @ prices + prices[at[0]], 1e-12)[own]
        assert found[at] == pytest.approx(net_fare @ exact_leg_traffic(net_fare, *leg), rel=1e-6)


def test_prorated_leg_revenues_follow_figure_5_10():
    demand, seats, shares = network(2)
    allocation = allocate_seats(demand, seats[:, 0])
    prices = allocation.bid_prices
    found = prorated_leg_revenues(demand, prices, shares, seats)
    assert found[:, 0].sum() == pytest.approx(allocation.revenue, rel=1e-5)
    for at, own, leg in each_cabin(demand, seats):
        traffic = exact_leg_traffic(demand.fare[own], *leg, (demand.uses.T @ prices - prices[at[0]])[own])
        assert found[at] == pytest.approx((shares.toarray()[at[0]] * demand.fare)[own] @ traffic, rel=1e-4)


def cut_value(demand, shares, weights, seats):
    return (weights * best_leg_revenues(demand, shares, seats).revenue).sum()


def test_descent_finds_the_best_of_all_splits_of_one_fare():
    demand = demand_of(2, ([0], 150, 40, 12), ([1], 60, 30, 10), ([0, 1], 260, 35, 12))
    seats, weights = np.array([[30, 120]] * 2), np.array([[0.5, 0.5], [0.8, 0.2]])
    splits = [split_by(demand, np.array([1, share, 1, 1 - share])) for share in np.linspace(0, 1, 101)]
    lowest = min(cut_value(demand, split, weights, seats) for split in splits)
    by_prices = bid_price_shares(demand, allocate_seats(demand, (weights * seats).sum(axis=1)).bid_prices)
    assert cut_value(demand, by_prices, weights, seats) > lowest * 1.0001
    for start in (splits[0], by_prices, splits[-1]):
        assert cut_value(demand, tighten_split(demand, start, weights, seats), weights, seats) < lowest * 1.00001


@pytest.mark.parametrize("seed", range(3))
def test_descent_at_a_whole_plan_reaches_network_revenue(seed):
    demand, seats, shares = network(seed, flights=6, products=60)
    weights = np.eye(2)[np.arange(6) % 2]
    truth = allocate_seats(demand, (weights * seats).sum(axis=1)).revenue
    assert cut_value(demand, shares, weights, seats) > truth * 1.01
    assert truth <= cut_value(demand, tighten_split(demand, shares, weights, seats), weights, seats) < truth * 1.0005


@pytest.mark.parametrize("spread", ["certain", "mixed", "extreme"])
def test_descent_gives_a_true_split_that_is_no_worse(spread):
    demand, seats, shares = network(4, spread)
    demand.fare[0] = demand.mean[1] = 0
    weights = np.full(seats.shape, 0.5)
    tightened = tighten_split(demand, shares, weights, seats)
    assert tightened.min() >= 0
    assert tightened.sum(axis=0) == pytest.approx(1, abs=1e-12)
    assert cut_value(demand, tightened, weights, seats) <= cut_value(demand, shares, weights, seats)


def test_no_products():
    demand, seats, prices = demand_of(2), np.ones((2, 1)), np.zeros(2)
    shares = tighten_split(demand, bid_price_shares(demand, prices), seats, seats)
    assert not best_leg_revenues(demand, shares, seats).revenue.any()
    assert not displacement_revenues(demand, prices, seats).any()
    assert not prorated_leg_revenues(demand, prices, shares, seats).any()
