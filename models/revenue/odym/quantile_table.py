"""One table of gamma quantiles for every product, since inverting the distribution is a hundred times slower.

Rows step through log(shape) and columns through the log-odds of the quantile. An entry is log(quantile / mean), which
is so nearly linear in both that interpolation errs by about 1e-4. Revenue is flat at its optimum, and loses the square.
"""

from functools import cache

import numpy as np
from scipy.special import expit, gammainccinv, gammaln, log_expit

from fleetplan.models.common.arrays import Floats

STEP = 1 / 32
LOG_SHAPES = (-16, 14)
LOG_ODDS = (-21, 28)
COLUMNS = round((LOG_ODDS[1] - LOG_ODDS[0]) / STEP) + 1

_EXACT_STEP = 1 / 4
_LOG_OF_NOTHING = -100.0  # smaller quantiles would lead to denormal numbers, which are slow


@cache
def quantile_table() -> Floats:
    """The table, row after row in one flat array."""
    from scipy.interpolate import RectBivariateSpline  # slow to import, and leg revenue never needs it

    log_shapes, log_odds = _grid(LOG_SHAPES, _EXACT_STEP), _grid(LOG_ODDS, _EXACT_STEP)
    spline = RectBivariateSpline(log_shapes, log_odds, _log_quantiles(np.exp(log_shapes)[:, None], log_odds))
    return np.maximum(spline(_grid(LOG_SHAPES, STEP), _grid(LOG_ODDS, STEP)), _LOG_OF_NOTHING).ravel()


def _grid(ends: tuple[int, int], step: float) -> Floats:
    return np.arange(ends[0], ends[1] + step / 2, step, dtype=float)


def _log_quantiles(shape: Floats, log_odds: Floats) -> Floats:
    # Near zero the distribution function is x^k / k!, which gives the quantiles that would underflow.
    near_zero = (log_expit(log_odds) + gammaln(shape + 1)) / shape
    inverted = np.log(np.maximum(gammainccinv(shape, expit(-log_odds)), 1e-300))
    return np.asarray(np.where(near_zero < -30, near_zero, inverted) - np.log(shape))
