"""Swan's method: find the demand for which the spill formula (thesis 2.11) gives the bookings that were seen."""

import numpy as np
from scipy.special import gammainc

from fleetplan.models.arrays import Bools, Floats
from fleetplan.models.revenue.booking_history import History, Score, distinct_rows


def swan_score(history: History, match_spread: Bools) -> Score:
    """Minus the squared miss in mean bookings and, for products in `match_spread`, in their standard deviation."""
    limits = np.minimum(history.limit, 1e30)
    rows, count = distinct_rows(history.product, limits)
    product, limit = history.product[rows], limits[rows]
    weight = count / history.dates[product]
    seen_mean, seen_std = history.average(history.bookings), np.sqrt(history.variance(history.bookings))

    def closeness(mean: Floats, std: Floats, scored: Bools) -> Floats:
        at = np.flatnonzero(scored[product])
        first, second = (
            np.bincount(product[at], weight[at] * moment, history.products)
            for moment in _traffic_moments(limit[at], mean[product[at]], std[product[at]])
        )
        spread_miss = np.sqrt(np.maximum(second - first**2, 0)) - seen_std
        return np.asarray(
            -((first - seen_mean) ** 2 + match_spread * spread_miss**2) / np.maximum(seen_mean, 1e-9) ** 2
        )

    return closeness


def _traffic_moments(limit: Floats, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
    """Equation 2.11, and the same for the square of traffic."""
    shape, scaled = (mean / std) ** 2, limit * mean / std**2
    full = 1 - gammainc(shape, scaled)
    return (
        mean * gammainc(shape + 1, scaled) + limit * full,
        (mean**2 + std**2) * gammainc(shape + 2, scaled) + limit**2 * full,
    )
