"""A revenue model's value of plans, and the cuts that its answers give, by option."""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.problem import Problem
from fleetplan.models.odfam.cuts import Cut
from fleetplan.models.odfam.parameters import BENDERS
from fleetplan.models.revenue.interface import RevenueModel, Sales


@dataclass(eq=False)
class NetworkRevenue:
    problem: Problem
    model: RevenueModel
    capacity: Floats  # by fleet: seats times the maximum load factor
    _valued: list[Sales] = field(default_factory=list)  # the latest last

    @property
    def seats(self) -> Floats:
        """Flights x fleets."""
        return np.broadcast_to(self.capacity, (len(self.problem.bundle_of), len(self.capacity)))

    def capacities(self, weights: Floats) -> Floats:
        """By flight, for the weights of options."""
        capacities: Floats = self.problem.by_flight(self.problem.options.normalised(weights)) @ self.capacity
        return capacities

    def sell(self, capacities: Floats, floor: float | None = None) -> Sales:
        """Value any capacities, starting from the nearest plan that is remembered. See `RevenueModel.value`."""
        return self.model.value(capacities, self._nearest(capacities), floor)

    def enclose(self, plan: Ints) -> Sales:
        """Both sides of the plan's value. From cold, so that they are the very figures that the report finds."""
        return self._remember(self.model.value(self._capacities_of(plan)))

    def of_plan(self, plan: Ints, floor: float = -np.inf) -> Sales:
        """The upper side alone, by which the search compares plans. It is sharp unless it is below `floor`."""
        capacities = self._capacities_of(plan)
        sales = self._nearest(capacities)
        if sales is None or (sales.capacity != capacities).any():
            sales = self.model.value(capacities, sales, floor)
        return self._remember(sales) if sales.bound >= floor else sales

    def bid_price_cut(self, sales: Sales) -> Cut:
        """Thesis 5.9 and 5.10, with the intercept from the upper side so that it is never too low."""
        intercept = sales.bound - float((sales.bid_prices * sales.capacity).sum())
        return Cut(self.problem.by_option(sales.bid_prices[:, None] * self.seats), intercept)

    def prorated_cut(self, sales: Sales, shares: sp.csr_array) -> Cut:
        """Thesis 5.26. It is an estimate: it may lie below the revenue of some plans."""
        return Cut(self.problem.by_option(self.model.displacement(sales, self.seats, shares)))

    def tight_cut(self, sales: Sales) -> Cut:
        """Valid for every plan, and exact at the one that `sales` is for."""
        return self.split_cut(sales.split)

    def split_cut(self, split: Floats) -> Cut:
        """Valid for every plan, whatever the split of the fares."""
        return Cut(self.problem.by_option(self.model.cut(split, self.seats)))

    def tightened(self, split: Floats, weights: Floats) -> Floats:
        """A split whose cut is lower at the fractional plan `weights`."""
        by_flight = self.problem.by_flight(self.problem.options.normalised(weights * (weights > BENDERS.least_weight)))
        return self.model.fitted_split(split, by_flight, self.seats)

    def displacement(self, sales: Sales) -> Floats:
        """By option: differences estimate what changing one flight alone does to network revenue."""
        return self.problem.by_option(self.model.displacement(sales, self.seats))

    def _capacities_of(self, plan: Ints) -> Floats:
        return self.capacity[self.problem.options.fleet[plan[self.problem.bundle_of]]]

    def _nearest(self, capacities: Floats) -> Sales | None:
        return min(reversed(self._valued), key=lambda sales: abs(sales.capacity - capacities).sum(), default=None)

    def _remember(self, sales: Sales) -> Sales:
        others = [other for other in self._valued if (other.capacity != sales.capacity).any()]
        self._valued = [*others, sales][-BENDERS.remembered_plans :]
        return sales
