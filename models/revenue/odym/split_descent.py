"""The split of fares that makes the revenue cut lowest at a fractional plan.

Any split gives a valid cut, and the cut's value at a plan is convex in the split. Its slope in a leg's part of a fare
is the traffic that the leg carries for that product, so money moves from legs that carry more to legs that carry less.
"""

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.leg_coupling import dot
from fleetplan.models.revenue.odym.leg_prices import Cabins, fill_cabins
from fleetplan.models.revenue.odym.single_leg import dual_revenue
from fleetplan.models.revenue.proration import fare_parts, split_by

_LEAST_WEIGHT = 1e-6  # an interior-point LP leaves dust on every fleet
_LEAST_SHARE = 1e-9  # a leg with no part at all would not show what it could carry
_FIRST_REACH, _LONGEST_REACH = 0.2, 0.5  # of the fare
_RAMP = 1e-5
_PATIENCE = 4


def tighten_split(
    demand: Demand, shares: sp.csr_array, weights: Floats, seats: Floats, *, steps: int = 25, tolerance: float = 2e-6
) -> sp.csr_array:
    """Shares that nearly minimise sum(weights * best_leg_revenues), starting from `shares` and no worse than they.

    `weights` and `seats` are flights x fleets. The descent ends early once a few steps gain under `tolerance`.
    """
    product = demand.uses.indices
    fare = np.where(demand.fare > 0, demand.fare, 1.0)[product]
    cut = _CutAtPlan(demand, weights, seats)
    parts = best = np.maximum(fare_parts(demand, shares), _LEAST_SHARE * fare)
    reach, last_shortfall, lowest = np.full(len(parts), _FIRST_REACH), np.zeros(len(parts)), [np.inf]

    def over_legs(of_entries: Floats) -> Floats:
        return np.asarray(np.bincount(product, of_entries)[product])

    for _ in range(steps):
        value, traffic, curvature = cut.evaluate(parts)
        best = parts if value < lowest[-1] else best
        lowest.append(min(value, lowest[-1]))
        if len(lowest) > 2 * _PATIENCE and lowest[-1 - _PATIENCE] - lowest[-1] <= tolerance * lowest[-1]:
            break
        # A Newton step for each product alone. The cut has kinks that curvature does not show, so each part also has
        # a reach, which halves whenever it overshoots.
        shortfall = over_legs(traffic * parts) / over_legs(parts) - traffic
        reach = np.minimum(reach * np.where(shortfall * last_shortfall < 0, 0.5, 1.2), _LONGEST_REACH)
        room = np.where(shortfall > 0, reach * fare, np.minimum(reach * fare, parts))
        give = 1 / (curvature + (np.abs(shortfall) + 1e-9 * demand.mean[product] + 1e-30) / room)
        step = give * (over_legs(give * traffic) / over_legs(give) - traffic)
        parts = np.maximum(parts + step, np.maximum(parts / 20, _LEAST_SHARE * fare))
        parts, last_shortfall = parts * fare / over_legs(parts), shortfall
    return split_by(demand, best)


class _CutAtPlan:
    """The cut's value at one fractional plan, as a function of the fare parts."""

    def __init__(self, demand: Demand, weights: Floats, seats: Floats) -> None:
        flight, fleet = np.nonzero(weights > _LEAST_WEIGHT)
        self._demand, self._weight = demand, weights[flight, fleet]
        self._cabins = Cabins(flight, seats[flight, fleet].astype(float), np.full(len(flight), np.nan))

    def evaluate(self, parts: Floats) -> tuple[float, Floats, Floats]:
        """The value, and its first and second derivatives in each part."""
        value, traffic, curvature = 0.0, np.zeros(len(parts)), np.zeros(len(parts))
        for filled in fill_cabins(self._demand, self._cabins, parts, ramp=_RAMP):
            self._cabins.start[filled.cabins] = filled.bid_price
            bids, weight = filled.bids, self._weight[filled.cabins]
            value += dot(weight, dual_revenue(filled))
            response = filled.slope / bids.fare
            # A product that dominates its leg gains few seats by paying more: it mostly raises the bid price.
            from_others = 1 - response / np.repeat(bids.total(response) + 1e-300, bids.count)
            bend = bids.ratio(filled.bid_price) ** 2 * response * from_others
            np.add.at(traffic, bids.entry, np.repeat(weight, bids.count) * filled.traffic)
            np.add.at(curvature, bids.entry, np.repeat(weight, bids.count) * bend)
        return value, traffic, curvature
