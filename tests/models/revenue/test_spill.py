import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import gamma

from fleetplan.models.revenue.spill import expected_traffic


@pytest.mark.parametrize(("mean", "std"), [(75, 22.5), (100, 1), (0.04, 0.2), (3, 9)])
@pytest.mark.parametrize("seats", [0.5, 50, 100, 300])
def test_traffic_agrees_with_numerical_integration(mean, std, seats):
    demand = gamma((mean / std) ** 2, scale=std**2 / mean)
    integral, _ = quad(demand.sf, 0, seats, points=[min(mean, seats / 2)], limit=200)
    assert expected_traffic(seats, mean, std) == pytest.approx(integral, rel=1e-7)


def test_certain_absent_and_unlimited_cases_broadcast():
    traffic = expected_traffic([[0], [4], [np.inf]], [10, 0, 0, 3], [0, 0, 2, 1e-200])
    assert traffic.tolist() == [[0, 0, 0, 0], [4, 0, 0, 3], [10, 0, 0, 3]]
    assert expected_traffic(np.inf, 10, 3) == 10
