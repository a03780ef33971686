"""Random streams of booking requests. They depend on the demand and the seed, never on a plan."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.demand import Demand

PERIODS = 24  # controls are revised this often before departure
_LATENESS_RANGE = 5.0


@dataclass(frozen=True, eq=False)
class Requests:
    """Requests for one seat each, in order of arrival."""

    product: Ints
    period: Ints


def lateness(demand: Demand, leg_fare: Floats) -> Floats:
    """For each product, the power a such that a share t^a of its requests has come by time t, from 0 to 1.

    It rises with the share of passengers on the product's legs who pay less there (`leg_fare`, for each entry of uses).
    """
    flight, product = demand.uses.nonzero()
    levels, level = np.unique(flight + 1j * leg_fare, return_inverse=True)
    passengers = pd.Series(np.bincount(level, demand.mean[product]))
    by_flight = passengers.groupby(levels.real)
    cheaper = ((by_flight.cumsum() - passengers / 2) / by_flight.transform("sum")).fillna(0.5).to_numpy()
    rank = np.bincount(product, cheaper[level]) / np.bincount(product)
    return np.asarray(_LATENESS_RANGE ** (2 * rank - 1))


def share_to_come(power: Floats, period: float) -> Floats:
    """The share of a product's requests that come after `period` periods have passed."""
    return np.asarray(1 - (period / PERIODS) ** power)


def draw_requests(demand: Demand, power: Floats, forecast_error: float, rng: np.random.Generator) -> Requests:
    product = np.repeat(np.arange(len(power)), draw_counts(demand, forecast_error, rng))
    time = rng.random(len(product)) ** (1 / power[product])
    order = np.argsort(time)
    return Requests(product[order], np.minimum(time[order] * PERIODS, PERIODS - 1).astype(np.int64))


def draw_counts(demand: Demand, forecast_error: float, rng: np.random.Generator) -> Ints:
    """Whole passengers with each product's mean and, as far as whole numbers allow, its variance.

    Demand with a variance above its mean is Poisson about a gamma rate. Steadier demand is gamma, rounded at random.
    `forecast_error` is the coefficient of variation of a further factor that the controls know nothing of.
    """
    mean, variance = demand.mean, demand.std**2
    poisson = variance >= mean * (1 - 1e-9)
    rate_variance = np.maximum(variance - np.where(poisson, mean, 1 / 6), 0)  # random rounding adds about 1/6
    rate = mean * _unit_gamma(rate_variance / np.maximum(mean**2, 1e-300), rng)
    rate *= _unit_gamma(np.full(len(mean), forecast_error**2), rng)
    return np.where(poisson, rng.poisson(rate), np.floor(rate + rng.random(len(mean)))).astype(np.int64)


def _unit_gamma(variance: Floats, rng: np.random.Generator) -> Floats:
    varies = variance > 1e-16
    scale = np.where(varies, variance, 1.0)
    return np.where(varies, rng.gamma(1 / scale, scale), 1.0)
