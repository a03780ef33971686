"""The spread that a product takes from others when its own history cannot show one."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.settings import Settings

_FEWEST_LENDERS_IN_A_CLASS = 10
_LEAST_SCATTER = 0.05


@dataclass(frozen=True, eq=False)
class SpreadLaw:
    """variance = dispersion * mean + (cv * mean)^2, with both factors for each product."""

    dispersion: Floats
    cv: Floats
    scatter: float  # of log(std) about the law, among the lenders; infinite if they are few

    def std(self, mean: Floats) -> Floats:
        return np.sqrt(self.dispersion * mean + (self.cv * mean) ** 2)

    def plausibility(self, mean: Floats, std: Floats) -> Floats:
        """A log-prior for a product's own spread, with tails heavy enough to let a true outlier be."""
        miss = np.log(std / np.maximum(self.std(mean), 1e-300)) / self.scatter
        return np.asarray(-2.5 * np.log1p(miss**2 / 4))


def spread_law(mean: Floats, std: Floats, lends: Bools, fare_class: "pd.Series[str]", settings: Settings) -> SpreadLaw:
    """The law that the lenders of a product's fare class follow, or failing them all lenders, or else the settings."""
    factors = np.tile([settings.demand_dispersion, settings.demand_cv**2], (len(mean), 1))
    if lends.any():
        factors[:] = _fit_law(mean[lends], std[lends] ** 2)
    for members in fare_class.groupby(fare_class.to_numpy()).indices.values():
        lenders = np.asarray(members)[lends[members]]
        if len(lenders) >= _FEWEST_LENDERS_IN_A_CLASS:
            factors[members] = _fit_law(mean[lenders], std[lenders] ** 2)
    law = SpreadLaw(factors[:, 0], np.sqrt(factors[:, 1]), np.inf)
    if lends.sum() < _FEWEST_LENDERS_IN_A_CLASS:
        return law
    typical_miss = np.median(np.abs(np.log(std[lends] / law.std(mean)[lends])))
    return replace(law, scatter=max(float(typical_miss), _LEAST_SCATTER))


def _fit_law(mean: Floats, variance: Floats) -> Floats:
    """The mix of the two terms that leaves the least scatter, scaled to the median lender: outliers move neither."""
    size_of_equal_terms = np.geomspace(0.1, 10_000, 26)[:, None]
    log_scale = np.log(variance / (size_of_equal_terms * mean + mean**2))
    middle = np.median(log_scale, axis=1, keepdims=True)
    # Lenders of one size fit every mix equally; this tilt then picks the usual one, of equal terms at a mean of 10.
    tilt = 0.05 * np.abs(np.log(size_of_equal_terms[:, 0] / 10))
    best = np.argmin(np.abs(log_scale - middle).sum(axis=1) + tilt)
    return np.asarray(np.exp(middle[best, 0]) * np.array([size_of_equal_terms[best, 0], 1.0]))
