import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

from fleetplan.data.reading.standalone import read_allocation
from fleetplan.models.revenue.demand import Demand, build_demand
from fleetplan.models.revenue.odym.allocation import allocate_seats
from fleetplan.models.revenue.spill import expected_traffic
from fleetplan.models.settings import Settings
from tests.judging import referee
from tests.models.revenue.networks import demand_of, exact_seats, random_demand, random_seats
from tests.support import shared

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def assert_proven(demand, seats, allocation):
    assert (allocation.seats >= 0).all()
    assert (demand.uses @ allocation.seats <= seats).all()
    traffic = expected_traffic(allocation.seats, demand.mean, demand.std)
    assert allocation.revenue == pytest.approx(demand.fare @ traffic, rel=1e-9)
    assert allocation.traffic + allocation.spill == pytest.approx(demand.mean)
    assert 0 <= allocation.gap <= 1e-6


@pytest.mark.parametrize("spread", ["usual", "certain", "mixed", "extreme"])
@pytest.mark.parametrize("seed", range(6))
def test_cold_and_warm_allocations_are_feasible_and_proven(spread, seed):
    rng = np.random.default_rng(seed)
    demand = random_demand(rng, 12, 40, spread)
    seats = random_seats(rng, demand) * (rng.random(12) > 0.1)
    cold = allocate_seats(demand, seats)
    assert_proven(demand, seats, cold)
    seats[:4] = random_seats(rng, demand)[:4]
    warm = allocate_seats(demand, seats, start=cold)
    assert_proven(demand, seats, warm)
    assert warm.revenue == pytest.approx(allocate_seats(demand, seats).revenue, rel=1e-6)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-6])
@pytest.mark.parametrize("seed", range(4))
def test_certain_demand_brackets_the_linear_programme(seed, tolerance):
    rng = np.random.default_rng(seed)
    demand = random_demand(rng, 15, 60, "certain")
    seats = random_seats(rng, demand)
    best = -linprog(-demand.fare, demand.uses, seats, bounds=[(0, mean) for mean in demand.mean]).fun
    allocation = allocate_seats(demand, seats, tolerance=tolerance)
    assert allocation.revenue <= best <= allocation.bound <= allocation.revenue / (1 - tolerance)


def test_each_product_is_priced_at_the_sum_of_its_legs():
    demand = demand_of(2, ([0], 100, 40, 12), ([1], 120, 30, 10), ([0, 1], 190, 20, 8))
    allocation = allocate_seats(demand, np.array([55.0, 45.5]))
    ratio = demand.uses.T @ allocation.bid_prices / demand.fare
    assert allocation.seats == pytest.approx(exact_seats(ratio, demand.mean, demand.std), rel=1e-4)


def test_products_and_flights_that_take_no_part():
    free, absent, tiny, shut_out = ([0], 0, 50, 5), ([0], 900, 0, 0), ([0], 100, 1e-9, 3e-5), ([0, 1], 700, 5, 1)
    demand = demand_of(3, ([0], 100, 30, 0), free, absent, tiny, shut_out)
    seats = np.array([10.0, 0, 80])
    allocation = allocate_seats(demand, seats)
    assert_proven(demand, seats, allocation)
    assert allocation.seats == pytest.approx([10, 0, 0, 0, 0], abs=1e-4)
    assert allocation.bid_prices == pytest.approx([100, 600, 0], rel=1e-4)


@pytest.mark.parametrize(
    ("demand", "seats"), [(demand_of(2), [5, 0]), (demand_of(0), []), (demand_of(2, ([0, 1], 9, 9, 3)), [5, 0])]
)
def test_nothing_to_sell(demand, seats):
    cold = allocate_seats(demand, np.array(seats))
    warm = allocate_seats(demand, 2 * np.array(seats), start=cold)
    assert (cold.revenue, cold.bound, warm.revenue, warm.bound) == (0, 0, 0, 0)


@pytest.mark.parametrize("seats", [[5], [5, -1], [5, np.nan], [5, np.inf]])
def test_impossible_seats_are_refused(seats):
    with pytest.raises(ValueError, match="one for each flight"):
        allocate_seats(demand_of(2, ([0], 9, 9, 3)), np.array(seats))


@pytest.mark.parametrize(("name", "published"), [("rm_200_4_1.0_4.0", 21_531), ("rm_200_6_1.6_8.0", 31_824)])
def test_published_deterministic_values(name, published):
    folder = shared(f"allocation/{name}")
    products, flights = read_allocation(folder / "products.csv", folder / "capacities.csv", Settings())
    allocation = allocate_seats(build_demand(products, flights["flight_id"], Settings()), flights["seats"].to_numpy())
    assert round(allocation.revenue) == published


@pytest.mark.parametrize("name", ["roadef-a", "roadef-b", "course815"])
def test_the_referee_agrees(name):
    public = referee().load(shared(f"scenarios/{name}"))
    seats = np.random.default_rng(0).choice(public.fleets["seats"].to_numpy(float), len(public.flights))
    reached, bound, _ = referee().network_revenue(public, seats)
    allocation = allocate_seats(Demand(sp.csr_array(public.uses), public.fare, public.mean, public.std), seats)
    assert allocation.revenue == pytest.approx(reached, rel=2e-6)
    assert allocation.revenue <= bound
    assert reached <= allocation.bound
