"""What a sample of simulated draws says about the true mean."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from fleetplan.models.common.arrays import Floats


@dataclass(frozen=True)
class Interval:
    """A sample mean and its confidence interval, which is infinite for a single draw."""

    mean: float
    low: float
    high: float


def mean_interval(draws: Floats, confidence: float = 0.95) -> Interval:
    """Student's interval."""
    mean, count = float(np.mean(draws)), len(draws)
    if count < 2:
        return Interval(mean, -np.inf, np.inf)
    reach = float(stdtrit(count - 1, (1 + confidence) / 2) * np.std(draws, ddof=1) / np.sqrt(count))
    return Interval(mean, mean - reach, mean + reach)


def gain_interval(draws: Floats, baseline: Floats, confidence: float = 0.95) -> Interval:
    """The gain over a baseline that met the same passengers. Pairing the draws cancels the luck that they share."""
    return mean_interval(draws - baseline, confidence)
