"""Censored maximum likelihood for gamma demand that is seen only to the nearest booking.

A count of n stands for demand between n - 1/2 and n + 1/2, so a zero has a probability like any other count.
"""

import numpy as np
from scipy.special import gammainc, gammaincc

from fleetplan.models.arrays import Bools, Floats
from fleetplan.models.revenue.booking_history import History, Score, distinct_rows

_FRACTIONAL_RESOLUTION = 0.002  # of the mean, where bookings are not whole numbers


def likelihood_score(history: History) -> Score:
    rows, count = distinct_rows(history.product, np.where(history.closed, -1 - history.bookings, history.bookings))
    product = history.product[rows]
    half = _resolution(history)[product] / 2
    low = np.maximum(history.bookings[rows] - half, 0)
    high = np.where(history.closed[rows], np.inf, history.bookings[rows] + half)

    def log_likelihood(mean: Floats, std: Floats, scored: Bools) -> Floats:
        at = np.flatnonzero(scored[product])
        shape, rate = ((mean / std) ** 2)[product[at]], (mean / std**2)[product[at]]
        chance = _chance_between(shape, low[at] * rate, high[at] * rate)
        return np.bincount(product[at], count[at] * np.log(np.maximum(chance, 1e-300)), history.products).astype(float)

    return log_likelihood


def completed_moments(history: History, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the history, with each closed date's demand filled in from the fit.

    Open dates count as they were seen, so the gamma's shape matters only beyond the limits.
    """
    product, booked = history.product[history.closed], history.bookings[history.closed]
    shape, scale, step = (mean / std)[product] ** 2, (std**2 / mean)[product], _resolution(history)[product]
    chance = np.maximum(gammaincc(shape, (booked - step / 2).clip(0) / scale), 1e-300)
    # The first passenger turned away is counted exactly, and the sum over the rest is close to an integral.
    first = step * gammaincc(shape, (booked + step / 2) / scale)
    rest, rest_squared = _moments_beyond(booked + step, shape, scale)
    excess, excess_squared = (first + rest) / chance, (step * (first + 2 * rest) + rest_squared) / chance
    demand, doubt = history.bookings.copy(), np.zeros(len(history.bookings))
    demand[history.closed] += excess
    doubt[history.closed] = np.maximum(excess_squared - excess**2, 0)
    variance = history.variance(demand) + history.average(doubt)
    return history.average(demand), np.sqrt(variance * history.dates / np.maximum(history.dates - 1, 1))


def _resolution(history: History) -> Floats:
    return np.where(history.counts_whole, 1.0, _FRACTIONAL_RESOLUTION * history.average(history.bookings))


def _chance_between(shape: Floats, low: Floats, high: Floats) -> Floats:
    """Taken from the upper tail when far out in it, where the distribution function has no digits left."""
    chance, far = np.empty(len(shape)), low > shape + 1
    chance[far] = gammaincc(shape[far], low[far]) - gammaincc(shape[far], high[far])
    chance[~far] = gammainc(shape[~far], high[~far]) - gammainc(shape[~far], low[~far])
    return chance


def _moments_beyond(level: Floats, shape: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """E[max(demand - level, 0)] and the expectation of its square."""
    chance = gammaincc(shape, level / scale)
    first = shape * scale * gammaincc(shape + 1, level / scale)
    second = shape * (shape + 1) * scale**2 * gammaincc(shape + 2, level / scale)
    return np.maximum(first - level * chance, 0), np.maximum(second - 2 * level * first + level**2 * chance, 0)
