import numpy as np
import pytest
from scipy.stats import gamma

from fleetplan.models.revenue.simulation.emsr import littlewood, protection_levels


def chance_above(seats, mean, std):
    return gamma.sf(seats, (mean / std) ** 2, scale=std**2 / mean)


def test_littlewood_protects_until_the_chance_of_a_sale_is_the_ratio_of_fares():
    assert chance_above(littlewood(400, 100, 30, 9), 30, 9) == pytest.approx(0.25, rel=1e-3)
    assert littlewood([400, 100, 50, 400], 100, [30, 30, 30, 0], 0).tolist() == [30, 0, 0, 0]


def test_emsr_pools_the_dearer_classes_at_their_weighted_fare():
    fare, mean, std = np.array([100.0, 500, 300]), np.array([50.0, 10, 30]), np.array([9.0, 3, 4])
    cheap, dear, middle = protection_levels(fare, mean, std)
    assert dear == 0
    assert chance_above(middle, 10, 3) == pytest.approx(300 / 500, rel=1e-3)
    assert chance_above(cheap, 40, 5) == pytest.approx(100 / 350, rel=1e-3)


def test_nothing_is_protected_from_an_equal_fare_or_for_another_leg():
    fare, leg = np.array([300.0, 100, 100, 900, 50]), np.array([0, 0, 0, 1, 1])
    assert protection_levels(fare, np.array([7.0, 20, 20, 4, 9]), np.zeros(5), leg).tolist() == [0, 7, 7, 0, 4]


def test_booking_limits_of_figure_4_1():
    fare, mean = np.array([500.0, 300, 100]), np.array([25.0, 35, 80])
    assert (100 - protection_levels(fare, mean, np.zeros(3))).tolist() == [100, 75, 40]
