import numpy as np
import pytest
from scipy.stats import norm

from fleetplan.models.revenue.odym.curves import NARROWEST_RAMP, place_in_table
from fleetplan.models.revenue.spill import expected_traffic
from tests.models.revenue.networks import exact_seats


@pytest.fixture(scope="module")
def sample():
    rng = np.random.default_rng(0)
    mean = 10 ** rng.uniform(-2, 3, 5000)
    std, ratio = mean * 10 ** rng.uniform(-2.5, 1.5, 5000), 1 / (1 + np.exp(rng.uniform(-15, 20, 5000)))
    best = exact_seats(ratio, mean, std)
    return mean, std, ratio, expected_traffic(best, mean, std) - ratio * best


def test_tabulated_seats_lose_next_to_nothing_and_the_ceiling_is_tight(sample):
    mean, std, ratio, best_surplus = sample
    curves = place_in_table(mean, std)
    seats, _ = curves.seats_wanted(ratio, NARROWEST_RAMP)
    traffic, ceiling = curves.traffic_and_surplus(seats, ratio)
    assert np.max(abs(traffic - expected_traffic(seats, mean, std)) / mean) < 1e-10
    assert np.max((ceiling - (traffic - ratio * seats)) / mean) < 1e-7
    assert np.min((ceiling - best_surplus) / mean) > -1e-10


@pytest.mark.parametrize("cv", [1e-5, 1e-7])
def test_demand_narrower_than_the_table_is_all_but_normal(cv):
    ratio = np.linspace(0.001, 0.999, 50)
    curves = place_in_table(np.ones(50), np.full(50, cv))
    _, ceiling = curves.traffic_and_surplus(curves.seats_wanted(ratio, NARROWEST_RAMP)[0], ratio)
    assert ceiling == pytest.approx(1 - ratio - cv * norm.pdf(norm.isf(ratio)), abs=1e-4 * cv)


@pytest.mark.parametrize("error", [0, 1e-3, 0.5, 0.99, 1.01, 2, 50])
def test_the_ceiling_holds_however_wrong_the_seats_are(sample, error):
    mean, std, ratio, best_surplus = sample
    _, ceiling = place_in_table(mean, std).traffic_and_surplus(error * exact_seats(ratio, mean, std), ratio)
    assert np.min((ceiling - best_surplus) / mean) > -1e-10
