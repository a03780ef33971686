"""Swan's method: find the demand for which the spill formula (thesis 2.11) gives the bookings that were seen."""

import numpy as np
from scipy.special import gammainc, gammaln

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.revenue.unconstraining.booking_history import History, distinct_rows
from fleetplan.models.revenue.unconstraining.fitting import fit_mean_and_std

_WEIGHT_OF_THE_MEAN = 30.0  # the mean is what is inverted; the spread may give way to that of similar products


class SpillInversion:
    """Matches mean bookings and, for the products in `match_spread`, their standard deviation."""

    def __init__(self, history: History, match_spread: Bools) -> None:
        self._dates, self._match_spread = history.dates, match_spread
        self._mean = history.average(history.bookings)
        self._std = history.sample_std(history.variance(history.bookings))
        self.least_dispersion = np.zeros(history.products)
        # Traffic is almost linear between limits this close, so they are taken together at their average.
        limit, band = np.minimum(history.limit, 1e30), 0.2 * self._std[history.product] + 1e-9
        rows, group, count = distinct_rows(history.product, np.round(limit / band))
        self._product, self._limit = history.product[rows], np.bincount(group, limit) / count
        self._weight = count / self._dates[self._product]

    def first_fit(self, mean: Floats, std: Floats, ceiling: Floats, chosen: Bools) -> tuple[Floats, Floats]:
        return fit_mean_and_std(self.score, mean, std, ceiling, self.least_dispersion, chosen)

    def score(self, mean: Floats, std: Floats, scored: Bools) -> Floats:
        """Minus the squared misses, scaled like a log-likelihood."""
        at = np.flatnonzero(scored[self._product])
        product = self._product[at]
        first, second = (
            np.bincount(product, self._weight[at] * moment, len(mean))
            for moment in _traffic_moments(self._limit[at], mean[product], std[product])
        )
        spread_miss = np.sqrt(np.maximum(second - first**2, 0)) - self._std
        misses = _WEIGHT_OF_THE_MEAN * (first - self._mean) ** 2 + self._match_spread * spread_miss**2
        return np.asarray(-self._dates * misses / (self._std + 0.01 * self._mean + 1e-9) ** 2)

    def moments(self, history: History, mean: Floats, std: Floats, wanted: Bools) -> tuple[Floats, Floats]:
        return mean, std


def _traffic_moments(limit: Floats, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
    """Equation 2.11, and the same for the square of traffic."""
    shape, scaled = (mean / std) ** 2, limit * mean / std**2
    below = gammainc(shape, scaled)
    drop = np.exp(shape * np.log(scaled) - scaled - gammaln(shape + 1))  # from P(k, x) to P(k + 1, x)
    return (
        mean * (below - drop) + limit * (1 - below),
        (mean**2 + std**2) * (below - drop * (1 + scaled / (shape + 1))) + limit**2 * (1 - below),
    )
