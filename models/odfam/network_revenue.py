"""ODYM as the judge of plans, and the cuts that its answers give."""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.demand import Demand
from fleetplan.models.odfam.cuts import Cut
from fleetplan.models.problem import Problem
from fleetplan.models.revenue.displacement import displacement_revenues
from fleetplan.models.revenue.odym import Allocation, allocate_seats
from fleetplan.models.revenue.prorated_legs import prorated_leg_revenues
from fleetplan.models.revenue.proration import bid_price_shares
from fleetplan.models.revenue.single_leg import best_leg_revenues
from fleetplan.models.revenue.split_descent import tighten_split

REMEMBERED_PLANS = 8


@dataclass(eq=False)
class NetworkRevenue:
    problem: Problem
    demand: Demand
    capacity: Floats  # by fleet: seats times the maximum load factor
    _valued: dict[bytes, Allocation] = field(default_factory=dict)
    _latest: Allocation | None = None

    @property
    def seats(self) -> Floats:
        """Flights x fleets."""
        return np.broadcast_to(self.capacity, (len(self.problem.bundle_of), len(self.capacity)))

    def capacities(self, weights: Floats) -> Floats:
        """By flight, for weights by bundle and fleet."""
        capacities: Floats = (whole_rows(weights) @ self.capacity)[self.problem.bundle_of]
        return capacities

    def allocate(self, capacities: Floats) -> Allocation:
        self._latest = allocation = allocate_seats(self.demand, capacities, start=self._latest)
        return allocation

    def of_plan(self, plan: Ints) -> Allocation:
        capacities = self.capacity[plan[self.problem.bundle_of]]
        allocation = self._valued.get(capacities.tobytes()) or self.allocate(capacities)
        self._valued = dict([*self._valued.items(), (capacities.tobytes(), allocation)][-REMEMBERED_PLANS:])
        return allocation

    def bid_price_cut(self, allocation: Allocation) -> Cut:
        """Thesis 5.9 and 5.10, with the intercept from ODYM's dual bound so that it is never too low."""
        intercept = allocation.bound - float((allocation.bid_prices * allocation.capacity).sum())
        return Cut(self.problem.by_bundle(allocation.bid_prices[:, None] * self.seats), intercept)

    def prorated_cut(self, allocation: Allocation, shares: sp.csr_array) -> Cut:
        """Thesis 5.26. It is an estimate: it may lie below the revenue of some plans."""
        return Cut(
            self.problem.by_bundle(prorated_leg_revenues(self.demand, allocation.bid_prices, shares, self.seats))
        )

    def tight_cut(self, allocation: Allocation) -> Cut:
        """Valid for every plan, and exact at the one that `allocation` is for."""
        return self.split_cut(self.split_at(allocation))

    def split_at(self, allocation: Allocation) -> sp.csr_array:
        return bid_price_shares(self.demand, allocation.bid_prices)

    def split_cut(self, shares: sp.csr_array) -> Cut:
        """Valid for every plan, whatever the split of the fares."""
        return Cut(self.problem.by_bundle(best_leg_revenues(self.demand, shares, self.seats).revenue))

    def tightened(self, shares: sp.csr_array, weights: Floats, steps: int) -> sp.csr_array:
        """A split whose cut is lower at the fractional plan `weights`."""
        by_flight = whole_rows(np.where(weights > 0.01, weights, 0))[self.problem.bundle_of]
        return tighten_split(self.demand, shares, by_flight, self.seats, steps=steps)

    def displacement(self, allocation: Allocation) -> Floats:
        """Bundles x fleets: differences estimate what changing one flight alone does to network revenue."""
        return self.problem.by_bundle(displacement_revenues(self.demand, allocation.bid_prices, self.seats))


def whole_rows(weights: Floats) -> Floats:
    """An approximate LP answer's weights, made to sum to 1 for each bundle."""
    positive = weights.clip(0)
    positive += positive.sum(axis=1, keepdims=True) == 0
    scaled: Floats = positive / positive.sum(axis=1, keepdims=True)
    return scaled
