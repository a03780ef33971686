"""Descent on the split of the fares.

The sum of the legs' values is convex in the split, and its slope in a leg's part of a fare is the traffic that the leg
carries. So money moves from the legs that carry more of a batch to those that carry less, until they agree.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.jit import compiled
from fleetplan.models.revenue.nested.legs import Legs, LegValues
from fleetplan.models.revenue.odym.leg_coupling import dot

LEAST_SHARE = 1e-7  # of the fare: a leg with no part at all would not show what it could carry
LONGEST_REACH = 0.5  # of the fare, in one step
SHRINK, GROW = 0.5, 1.2  # a part's reach, after a step that overshot and after one that did not (as in Rprop)
MOMENTUM = 0.6  # of the last move, added while a part keeps its direction; it halves the steps on hub networks
ELASTICITY = 2.0  # the most that is believed, in mean demand per whole fare: steeper traffic holds only very near
FIRST_SMOOTHING = 0.6  # of a seat


@dataclass(frozen=True, eq=False)
class Point:
    """A split, and what the legs earn with it."""

    parts: Floats
    values: LegValues
    bound: float


class SplitDescent:
    """Newton steps for each batch alone. The value has kinks that curvature does not show, so steps have a reach."""

    def __init__(self, legs: Legs, parts: Floats, reach: Floats, at_least: Floats) -> None:
        self._legs, self._at_least = legs, at_least
        self._seats = (at_least > 0).sum(axis=1) - 1.0
        self._chance_of_seats = -np.diff(at_least, append=0).ravel()
        self._next, self.reach = parts, reach.copy()
        self._shortfall, self._move = np.zeros(len(parts)), np.zeros(len(parts))
        self._steepest = (ELASTICITY * legs.batches.mean / legs.batch_fare)[legs.batch]
        self.smoothing = FIRST_SMOOTHING
        self.bounds: list[float] = []  # the lowest after each step
        self.step()

    def least_traffic(self) -> Floats:
        """By batch, what its emptiest leg carries at the latest split. Every leg can carry that."""
        return self._legs.least_by_batch(self._traffic)

    def agreed_traffic(self) -> Floats:
        """The same with the legs selling together, which takes a pass and loses far less."""
        return self._legs.sell_together(self._latest.values.rules, self._say, self._at_least)

    def step(self) -> None:
        """Value the next split, and work out the one after."""
        legs, parts = self._legs, self._next
        values = legs.value(parts, self._seats, self.smoothing)
        self._latest = latest = Point(parts, values, dot(values.value.ravel(), self._chance_of_seats))
        self.best: Point = self.best if self.bounds and self.best.bound < latest.bound else latest
        self.bounds.append(self.best.bound)
        self._traffic, curvature = legs.sell_alone(values.rules, self._at_least)
        self._next, self._say = parts.copy(), np.minimum(curvature, self._steepest)
        state = self._next, self.reach, self._shortfall, self._move
        _move_parts(legs.batch_start, legs.by_batch, legs.batch_fare, self._traffic, self._say, *state)


@compiled
def _move_parts(
    batch_start: Ints,
    by_batch: Ints,
    fare: Floats,
    traffic: Floats,
    curvature: Floats,
    parts: Floats,
    reach: Floats,
    shortfall: Floats,
    move: Floats,
) -> None:
    """One step, in place. `curvature` becomes each leg's say in the batch's traffic: most for the least elastic."""
    give = curvature  # the money that it takes to change the leg's traffic by one
    for batch in range(len(fare)):
        first, last, whole = batch_start[batch], batch_start[batch + 1], fare[batch]
        mean_traffic, all_give, agreed, total = 0.0, 0.0, 0.0, 0.0
        for place in range(first, last):
            mean_traffic += traffic[by_batch[place]] * parts[by_batch[place]] / whole
        for place in range(first, last):
            at = by_batch[place]
            short = mean_traffic - traffic[at]
            reach[at] = min(max(reach[at] * (SHRINK if short * shortfall[at] < 0 else GROW), 1e-12), LONGEST_REACH)
            room = reach[at] * whole if short > 0 else min(reach[at] * whole, parts[at])
            give[at] = 1 / (curvature[at] + (abs(short) + 1e-7 * mean_traffic + 1e-30) / room)
            shortfall[at], all_give, agreed = short, all_give + give[at], agreed + give[at] * traffic[at]
        for place in range(first, last):
            at = by_batch[place]
            step = give[at] * (agreed / all_give - traffic[at])
            step += MOMENTUM * move[at] if step * move[at] > 0 else 0.0
            move[at], parts[at] = -parts[at], max(parts[at] + step, parts[at] / 20, LEAST_SHARE * whole)
            total, give[at] = total + parts[at], give[at] / all_give
        for place in range(first, last):
            at = by_batch[place]
            parts[at] *= whole / total
            move[at] += parts[at]
