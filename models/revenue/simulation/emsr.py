"""Nested control of one leg: Littlewood's rule and EMSR (thesis 4.1 and 4.2)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.odym.curves import NARROWEST_RAMP, place_in_table


def littlewood(high_fare: ArrayLike, low_fare: ArrayLike, mean: ArrayLike, std: ArrayLike) -> Floats:
    """Seats to keep for demand that pays `high_fare`: the chance of selling the last is low_fare / high_fare."""
    given = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in (high_fare, low_fare, mean, std)))
    high, low, mean, std = (each.ravel() for each in given)
    ratio = np.divide(low, high, out=np.ones(len(high)), where=high > 0)
    seats, _ = place_in_table(mean, std).seats_wanted(ratio, NARROWEST_RAMP)
    return seats.reshape(given[0].shape)


def protection_levels(fare: Floats, mean: Floats, std: Floats, leg: Ints | None = None) -> Floats:
    """For each class, the seats that EMSR keeps from it for all dearer classes of the same `leg` together.

    The dearer classes are pooled, at their demand-weighted fare. Classes may come in any order.
    """
    leg = np.zeros(len(fare), np.int64) if leg is None else leg
    levels, level = np.unique(leg - 1j * fare, return_inverse=True)  # by leg, then dearest first
    at_level = pd.DataFrame({"mean": mean, "variance": std**2, "revenue": mean * fare}).groupby(level).sum()
    dearer = at_level.groupby(levels.real).shift(fill_value=0.0).groupby(levels.real).cumsum()
    pooled_fare = (dearer["revenue"] / dearer["mean"]).fillna(0.0)
    return littlewood(pooled_fare, -levels.imag, dearer["mean"], np.sqrt(dearer["variance"]))[level]
