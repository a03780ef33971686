"""Gamma-distributed demand, as the checker works it out (Smith 2004, 2.9-2.11). A variance of 0 is certain demand."""

import numpy as np
from scipy.special import gammainc, gammaincc

from fleetplan.models.common.arrays import Bools, Floats


def varies(mean: Floats, variance: Floats) -> Bools:
    return (mean > 0) & (variance > 1e-16 * mean**2)


def share_carried(capacity: Floats, mean: Floats, variance: Floats) -> Floats:
    """E[min(demand, capacity)] / E[demand]"""
    room, is_uncertain = capacity / np.where(mean > 0, mean, 1), varies(mean, variance)
    shape = np.divide(mean**2, variance, out=np.ones_like(mean), where=is_uncertain)
    uncertain = gammainc(shape + 1, shape * room) + room * gammaincc(shape, shape * room)
    return np.where(is_uncertain, uncertain, np.minimum(room, 1))
