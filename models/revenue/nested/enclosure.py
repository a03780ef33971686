"""How long to work on the split before a plan's value is known well enough."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.nested.column_generation import ColumnGeneration
from fleetplan.models.revenue.nested.legs import Legs
from fleetplan.models.revenue.nested.split_descent import Point, SplitDescent
from fleetplan.models.revenue.odym.leg_coupling import dot


@dataclass(frozen=True)
class Effort:
    """Widths are shares of revenue. Steps are counted, never timed, so that a plan has the same value every time."""

    wanted_width: float = 1e-6  # nothing is gained beyond this
    widest: float = 2e-4  # the work goes on past its usual steps until it is here
    settled: float = 3e-6  # a search takes the upper side once three steps lower it by less
    work: float = 3e6  # requests times steps: about a second
    fewest_steps: int = 24
    most_steps: int = 80
    overtime: int = 5  # times the usual steps, for an enclosure that is still too wide
    check_every: int = 8  # steps; the lower side takes a pass of its own
    progress: float = 0.7  # if a check leaves more than this share of the width, the smoothing is what is left
    sharpening: float = 0.5  # the factor on the smoothing then
    tiny: int = 300  # requests, up to which column generation is quick enough to close every enclosure
    most_for_columns: int = 60_000  # requests, beyond which its master is too slow
    most_rounds: int = 150  # of column generation

    def steps(self, legs: Legs) -> int:
        return int(np.clip(self.work / max(len(legs.batch), 1), self.fewest_steps, self.most_steps))


@dataclass(eq=False)
class Enclosure:
    legs: Legs
    upper: Point
    traffic: Floats  # by batch; it proves the lower side

    @property
    def lower(self) -> float:
        return dot(self.legs.batch_fare, self.traffic)

    @property
    def width(self) -> float:
        return 1 - self.lower / self.upper.bound if self.upper.bound > 0 else 0.0

    def take(self, upper: Point, traffic: Floats) -> None:
        self.upper = upper
        if dot(self.legs.batch_fare, traffic) > self.lower:
            self.traffic = traffic


def enclose(legs: Legs, descent: SplitDescent, capacity: Floats, effort: Effort, floor: float | None) -> Enclosure:
    """Both sides of the value of `capacity`. With a `floor`, only the upper side need be sharp, and only above it."""
    is_tiny, requests = len(legs.batch) <= effort.tiny, len(legs.batch)
    if floor is not None:
        _settle_upper_side(descent, effort.steps(legs), effort, floor)
    found = Enclosure(legs, descent.best, descent.least_traffic())
    if floor is not None and (descent.best.bound < floor or not is_tiny):
        return found
    _descend(found, descent, effort.steps(legs), 1 if is_tiny else effort.overtime, effort)
    wanted = effort.wanted_width if is_tiny else effort.widest
    if found.width > wanted and requests <= effort.most_for_columns:
        generation = ColumnGeneration(legs, found.upper, capacity)
        for _ in range(effort.most_rounds):
            traffic = generation.step()
            found.take(generation.best, traffic)
            if found.width <= wanted:
                break
    return found


def _descend(found: Enclosure, descent: SplitDescent, steps: int, overtime: int, effort: Effort) -> None:
    while found.width > (effort.wanted_width if len(descent.bounds) < steps else effort.widest):
        if len(descent.bounds) >= overtime * steps:
            return
        before = found.width
        for _ in range(effort.check_every):
            descent.step()
        found.take(descent.best, descent.agreed_traffic())
        if found.width > effort.progress * before:
            descent.smoothing *= effort.sharpening


def _settle_upper_side(descent: SplitDescent, steps: int, effort: Effort, floor: float) -> None:
    """It settles long before the lower side does."""
    bounds = descent.bounds
    while bounds[-1] >= floor and len(bounds) < steps:
        if len(bounds) > 5 and bounds[-4] - bounds[-1] <= effort.settled * bounds[-1]:
            return
        descent.step()
