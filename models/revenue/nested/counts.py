"""The distribution of a batch's whole passengers, which is the one that the booking simulation draws from."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.spill import expected_traffic

BLOCK = 8  # counts that the compiled loops take at once
ROUNDING_VARIANCE = 1 / 6  # what rounding at random adds
LEAST_DISPERSION = 1 + 1e-7  # variance over mean: at 1 itself the negative binomial's parameters are infinite


@dataclass(frozen=True, eq=False)
class Counts:
    """chance[first[b] + k] = P(batch b has k passengers), for whole blocks of k. The last also holds the tail."""

    first: Ints
    chance: Floats
    passengers_cut_off: Floats  # by batch: E[passengers beyond the last count], which an upper bound must allow for


def count_chances(mean: Floats, variance: Floats, most_seats: int, tail: float) -> Counts:
    """Negative binomial where the variance reaches the mean, and otherwise gamma, rounded at random.

    A distribution ends with the first block beyond which less than the share `tail` of its mean lies.
    """
    batches = np.arange(len(mean))
    blocks: list[tuple[Ints, Floats]] = []
    chance_left, passengers_left = np.ones(len(mean)), mean.copy()
    size, cut_off = np.zeros(len(mean), np.int64), np.zeros(len(mean))
    while len(batches):
        counts = BLOCK * len(blocks) + np.arange(BLOCK)
        chances = _chances(counts, mean[batches], variance[batches])
        chance_left, passengers_left = chance_left - chances.sum(axis=1), passengers_left - chances @ counts
        beyond = np.maximum(passengers_left - counts[-1] * chance_left, 0) * (counts[-1] < most_seats)
        ends = beyond <= tail * mean[batches]
        chances[ends, -1] += np.maximum(chance_left[ends], 0)
        blocks.append((batches, chances))
        size[batches], cut_off[batches] = counts[-1] + 1, beyond
        batches, chance_left, passengers_left = batches[~ends], chance_left[~ends], passengers_left[~ends]
    first = np.concatenate([[0], np.cumsum(size)])
    chance = np.empty((first[-1] // BLOCK, BLOCK))
    for place, (batches, chances) in enumerate(blocks):
        chance[first[batches] // BLOCK + place] = chances
    return Counts(first, np.where(chance > 1e-30, chance, 0.0).ravel(), cut_off)  # denormal numbers are slow


def _chances(counts: Ints, mean: Floats, variance: Floats) -> Floats:
    chances, steady = np.empty((len(mean), len(counts))), variance < mean * (1 - 1e-9)
    chances[steady] = _rounded_gamma(counts, mean[steady, None], variance[steady, None])
    chances[~steady] = _negative_binomial(counts, mean[~steady, None], variance[~steady, None])
    return chances


def _negative_binomial(counts: Ints, mean: Floats, variance: Floats) -> Floats:
    """P(k) = P(0) * product over j < k of (mean + j * (d - 1)) / (d * (j + 1)), with d = variance / mean."""
    dispersion = np.maximum(variance / mean, LEAST_DISPERSION)
    log_factors = np.log((mean + np.arange(counts[-1]) * (dispersion - 1)) / dispersion)
    log_products = np.pad(np.cumsum(log_factors, axis=1), ((0, 0), (1, 0)))[:, counts]
    return np.asarray(np.exp(log_products - gammaln(counts + 1) - mean * np.log(dispersion) / (dispersion - 1)))


def _rounded_gamma(counts: Ints, mean: Floats, variance: Floats) -> Floats:
    """P(k) = 2 T(k) - T(k - 1) - T(k + 1), with T(c) = E[min(rate, c)]."""
    levels = np.arange(counts[0] - 1, counts[-1] + 2)
    traffic = expected_traffic(levels, mean, np.sqrt(np.maximum(variance - ROUNDING_VARIANCE, 0)))
    return np.maximum(-np.diff(traffic, 2, axis=1), 0)
