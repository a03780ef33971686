import numpy as np
import pytest
from scipy.stats import poisson, ttest_rel

from fleetplan.models.revenue.simulation.confidence import Interval, gain_interval, mean_interval
from fleetplan.models.revenue.simulation.controls import seat_values
from fleetplan.models.revenue.simulation.requests import PERIODS, draw_counts, draw_requests, lateness
from fleetplan.models.revenue.simulation.sales import simulate
from tests.models.revenue.networks import demand_of
from tests.support import scenario_of

SCENARIO = scenario_of([("1", "A", "B", 0, 60), ("2", "B", "A", 200, 60)], [{"fleet": "F"}])
CONTROLS = ["bid-price", "emsr", "fcfs"]
TWO_CLASSES = demand_of(2, ([0], 100, 80, 20), ([0], 400, 25, 8))


def revenues(demand, *plans, draws=100, **options):
    return simulate(demand, SCENARIO, [np.array(seats, float) for seats in plans], draws=draws, **options)


@pytest.mark.parametrize("control", CONTROLS)
def test_a_connection_needs_a_seat_on_every_leg(control):
    demand = demand_of(2, ([0, 1], 100, 60, 0), ([0], 0, 50, 5))
    found = revenues(demand, [99, 7], [0, 50], [200, 200], control=control, draws=3)
    assert found.tolist() == [[700] * 3, [0] * 3, [6000] * 3]


def test_first_come_first_served_earns_expected_traffic():
    found = mean_interval(revenues(demand_of(2, ([0], 1, 9, 3)), [8.5, 0], control="fcfs", draws=2000)[0], 0.999)
    assert found.low < poisson.sf(np.arange(9), 9) @ ([1] * 8 + [0.5]) < found.high


@pytest.mark.parametrize("control", ["bid-price", "emsr"])
def test_control_keeps_seats_for_late_dear_passengers(control):
    controlled, uncontrolled = (revenues(TWO_CLASSES, [60, 0], control=each)[0] for each in (control, "fcfs"))
    assert gain_interval(controlled, uncontrolled).low > 0.3 * uncontrolled.mean()


def test_bid_prices_see_that_a_connection_displaces_two_locals():
    demand = demand_of(2, ([0], 100, 60, 9), ([1], 100, 60, 9), ([0, 1], 120, 60, 9))
    assert revenues(demand, [40, 40]).mean() == pytest.approx(8000, rel=0.02)


def test_with_one_fare_a_seat_is_worth_the_chance_of_selling_it():
    values = seat_values(demand_of(1, ([0], 100, 12, 3)), np.array([20.0]), np.ones(1)).value
    to_come = 12 * (1 - 0.5 / PERIODS)
    np.testing.assert_allclose(values[0, 1:], 100 * poisson.sf(np.arange(20), to_come), atol=2.5)


def test_plans_meet_the_same_passengers_in_one_call_or_two():
    together = revenues(TWO_CLASSES, [60, 0], [62, 0], seed=3)
    assert together[1, :10].tolist() == revenues(TWO_CLASSES, [62, 0], seed=3, draws=10)[0].tolist()
    assert together[1, :10].tolist() != revenues(TWO_CLASSES, [62, 0], seed=4, draws=10)[0].tolist()
    assert np.std(together[1] - together[0]) < np.std(together[0]) / 5


@pytest.mark.parametrize(
    ("mean", "std", "forecast_error", "expected_std"),
    [(0.05, 0.3, 0, 0.3), (40, 14, 0, 14), (40, 3, 0, 3), (7, 0, 0, 0), (100, 10, 0.2, np.sqrt(100 + 20**2))],
)
def test_counts_have_the_forecast_mean_and_spread(mean, std, forecast_error, expected_std):
    demand = demand_of(1, *[([0], 1, mean, std)] * 40_000)
    counts = draw_counts(demand, forecast_error, np.random.default_rng(0))
    assert counts.mean() == pytest.approx(mean, abs=0.02 * expected_std)
    assert counts.std() == pytest.approx(expected_std, rel=0.05)


def test_cheap_fares_come_earlier():
    requests = draw_requests(TWO_CLASSES, lateness(TWO_CLASSES, TWO_CLASSES.fare), 0, np.random.default_rng(0))
    assert (np.diff(requests.period) >= 0).all()
    assert requests.period[requests.product == 0].mean() + PERIODS / 5 < requests.period[requests.product == 1].mean()


def test_forecast_error_costs_revenue():
    assert revenues(TWO_CLASSES, [60, 0], forecast_error=0.8).mean() < 0.95 * revenues(TWO_CLASSES, [60, 0]).mean()


@pytest.mark.parametrize("control", CONTROLS)
def test_no_products_sell_nothing(control):
    assert revenues(demand_of(2), [5, 5], draws=2, control=control).tolist() == [[0, 0]]


@pytest.mark.parametrize(
    "options", [{"control": "magic"}, {"draws": 0}, {"forecast_error": -0.1}, {"forecast_error": np.nan}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        revenues(TWO_CLASSES, [60, 0], **options)


def test_intervals_are_students():
    draws, baseline = np.random.default_rng(0).normal(size=(2, 12))
    found = gain_interval(draws, baseline)
    assert (found.low, found.high) == pytest.approx(tuple(ttest_rel(draws, baseline).confidence_interval()))
    assert mean_interval(np.array([3.0])) == Interval(3, -np.inf, np.inf)
