"""Traffic and spill of gamma-distributed demand (thesis 2.9-2.11)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincc

from fleetplan.models.common.arrays import Bools, Floats

# Below this ratio of std to mean, treating demand as certain changes traffic by less than 4e-9 of the mean.
CERTAIN_CV = 1e-8


def is_uncertain(mean: Floats, std: Floats) -> Bools:
    return (mean > 0) & (std > CERTAIN_CV * mean)


def expected_traffic(seats: ArrayLike, mean: ArrayLike, std: ArrayLike) -> Floats:
    """E[min(demand, seats)]. The arguments broadcast, and a `std` of 0 is certain demand."""
    seats, mean, std = np.broadcast_arrays(*(np.asarray(given, dtype=float) for given in (seats, mean, std)))
    traffic = np.array(np.minimum(seats, mean))
    at = is_uncertain(mean, std) & (seats > 0) & np.isfinite(seats)
    seats, mean, std = seats[at], mean[at], std[at]
    shape, scaled_seats = (mean / std) ** 2, seats * mean / std**2
    traffic[at] = mean * gammainc(shape + 1, scaled_seats) + seats * gammaincc(shape, scaled_seats)
    return traffic
