"""How long to descend on the split before a plan's value is known well enough."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Floats
from fleetplan.models.revenue.leg_coupling import dot
from fleetplan.models.revenue.nested.split_descent import SplitDescent


@dataclass(frozen=True)
class Effort:
    """Steps are counted, never timed, so that a plan is given the same value every time."""

    wanted_width: float = 1e-6  # of revenue: nothing is gained beyond this
    widest: float = 2e-4  # of revenue: the descent goes on past its usual steps until it is here
    work: float = 3e6  # requests times steps, for a plan that is reported: about a second
    fewest_steps: int = 24
    most_steps: int = 600
    overtime: int = 10  # times the usual steps, for an enclosure that is still too wide
    settled: float = 3e-6  # of revenue: a search takes the upper side once a few steps lower it by less
    progress: float = 0.7  # if a check leaves more than this share of the width, the smoothing is what is left
    sharpening: float = 0.4  # the factor on the smoothing then

    def steps(self, requests: int) -> int:
        return int(np.clip(self.work / max(requests, 1), self.fewest_steps, self.most_steps))


def enclose(descent: SplitDescent, fare: Floats, steps: int, effort: Effort) -> Floats:
    """Descend until both sides meet, and return the traffic by batch that proves the lower."""
    best, width, check_at = descent.least_traffic(), np.inf, 6
    for step in range(2, effort.overtime * steps):
        descent.step()
        if step < check_at and step != steps:
            continue
        best = max(best, descent.least_traffic(), descent.agreed_traffic(), key=lambda traffic: dot(fare, traffic))
        bound, width_before = descent.best.bound, width
        width, check_at = bound - dot(fare, best), step + 6 + step // 5
        if width <= (effort.wanted_width if step < steps else effort.widest) * bound:
            break
        if width > effort.progress * width_before:
            descent.smoothing *= effort.sharpening
    return best


def compare(descent: SplitDescent, fare: Floats, steps: int, effort: Effort, floor: float) -> Floats:
    """Descend until the upper side is below `floor`, or has settled above it. It settles long before the lower."""
    bounds = descent.bounds
    while bounds[-1] >= floor and len(bounds) < steps:
        patience = max(3, steps // 20)  # where steps are cheap, some may be spent on overshooting
        if len(bounds) > patience + 2 and bounds[-1 - patience] - bounds[-1] <= effort.settled * bounds[-1]:
            break
        descent.step()
    return descent.least_traffic()
