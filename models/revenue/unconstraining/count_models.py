"""Two distributions for the demand behind bookings, each with its chances and what lies beyond a limit."""

import numpy as np
from scipy.special import betainc, gammainc, gammaincc, gammaln

from fleetplan.models.common.arrays import Bools, Floats

LEAST_POISSON_DISPERSION = 1.001  # variance over mean: at 1 itself the negative binomial's parameters are infinite


class RoundedGamma:
    """Gamma demand seen to the nearest `step`, so that a zero has a probability like any other count."""

    def __init__(self, mean: Floats, std: Floats, step: Floats) -> None:
        self._shape, self._scale, self._step = (mean / std) ** 2, std**2 / mean, step

    def log_chance(self, bookings: Floats, closed: Bools) -> Floats:
        low = np.maximum(bookings - self._step / 2, 0) / self._scale
        high = np.where(closed, np.inf, bookings + self._step / 2) / self._scale
        shape, chance, narrow = (
            self._shape,
            np.empty(len(low)),
            ~closed & (self._step < bookings / 100) & (self._step < 1),
        )
        middle = (low + high)[narrow] / 2
        log_density = (shape[narrow] - 1) * np.log(middle) - middle - gammaln(shape[narrow])
        chance[narrow] = np.exp(log_density) * (high - low)[narrow]
        # Far out in the upper tail, the distribution function has no digits left.
        far, near = ~narrow & (low > shape + 1), ~narrow & (low <= shape + 1)
        chance[far] = gammaincc(shape[far], low[far]) - gammaincc(shape[far], high[far])
        chance[near] = gammainc(shape[near], high[near]) - gammainc(shape[near], low[near])
        return np.log(np.maximum(chance, 1e-300))

    def turned_away(self, limit: Floats) -> tuple[Floats, Floats]:
        """E[max(demand - limit, 0)] and the expectation of its square."""
        # The first passenger turned away is counted exactly, and the sum over the rest is close to an integral.
        shape, scale, step, level = self._shape, self._scale, self._step, limit + self._step
        first = step * gammaincc(shape, (limit + step / 2) / scale)
        chance = gammaincc(shape, level / scale)
        demand = shape * scale * gammaincc(shape + 1, level / scale)
        square = shape * (shape + 1) * scale**2 * gammaincc(shape + 2, level / scale)
        rest, rest_squared = demand - level * chance, square - 2 * level * demand + level**2 * chance
        return first + rest, step * (first + 2 * rest) + rest_squared


class PoissonGamma:
    """Passengers who come at random at a gamma-distributed rate: the negative binomial."""

    def __init__(self, mean: Floats, std: Floats) -> None:
        dispersion = np.maximum(std**2 / mean, (1 + LEAST_POISSON_DISPERSION) / 2)
        self._mean, self._shape, self._odds = mean, mean / (dispersion - 1), 1 - 1 / dispersion

    def log_chance(self, bookings: Floats, closed: Bools) -> Floats:
        shape, odds = self._shape, self._odds
        ways = gammaln(bookings + shape) - gammaln(shape) - gammaln(bookings + 1)
        log_chance = ways + shape * np.log1p(-odds) + bookings * np.log(odds)
        log_chance[closed] = np.log(np.maximum(betainc(bookings[closed], shape[closed], odds[closed]), 1e-300))
        return np.asarray(log_chance)

    def turned_away(self, limit: Floats) -> tuple[Floats, Floats]:
        """E[max(demand - limit, 0)] and the expectation of its square."""
        chance = betainc(limit + 1, self._shape, self._odds)
        demand = self._mean * betainc(limit, self._shape + 1, self._odds)
        beyond = np.where(limit > 1, betainc(np.maximum(limit - 1, 1), self._shape + 2, self._odds), 1.0)
        square = self._mean**2 * (1 + 1 / self._shape) * beyond + demand
        return demand - limit * chance, square - 2 * limit * demand + limit**2 * chance
