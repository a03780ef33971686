"""A revenue model's value of plans, and the cuts that its answers give, by option."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.problem import Problem
from fleetplan.models.odfam.cuts import Cut
from fleetplan.models.odfam.lost_connections import expected_loss, mending_gain
from fleetplan.models.odfam.parameters import BENDERS
from fleetplan.models.revenue.connections import Connections, build_connections
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.interface import FitsSplits, RevenueModel, Sales


@dataclass(eq=False)
class NetworkRevenue:
    """Cuts count every product as on sale, unless they say otherwise. Retiming only closes products, so they hold."""

    problem: Problem
    demand: Demand
    model: RevenueModel
    _valued: dict[bytes, Sales] = field(default_factory=dict)  # by seats and broken connections, the latest last

    @cached_property
    def capacity(self) -> Floats:
        """By fleet: seats times the maximum load factor."""
        scenario = self.problem.scenario
        return np.asarray(scenario.fleets["seats"] * scenario.settings.max_load_factor, dtype=float)

    @property
    def seats(self) -> Floats:
        """Flights x fleets."""
        return np.broadcast_to(self.capacity, (len(self.problem.bundle_of), len(self.capacity)))

    @cached_property
    def connections(self) -> Connections:
        return build_connections(self.problem.scenario, self.problem.schedule.reach)

    def capacities(self, weights: Floats) -> Floats:
        """By flight, for the weights of options."""
        capacities: Floats = self.problem.by_flight(self.problem.options.normalised(weights)) @ self.capacity
        return capacities

    def sell(self, capacities: Floats, floor: float | None = None) -> Sales:
        """Value any capacities, starting from the nearest plan that is remembered. See `RevenueModel.value`."""
        return self.model.value(capacities, self._nearest(capacities), floor)

    def enclose(self, plan: Ints) -> Sales:
        """Both sides of the plan's value. From cold, so that they are the very figures that the report finds."""
        return self._model_of(plan).value(self._capacities_of(plan))

    def of_plan(self, plan: Ints, floor: float = -np.inf, start: Sales | None = None) -> Sales:
        """The upper side alone, by which the search compares plans. It is sharp unless it is below `floor`."""
        capacities = self._capacities_of(plan)
        key = capacities.tobytes() + self.connections.broken(self.problem.shifts(plan)).tobytes()
        sales = self._valued.get(key) or self._model_of(plan).value(
            capacities, start or self._nearest(capacities), floor
        )
        if sales.bound >= floor:
            others = [pair for pair in self._valued.items() if pair[0] != key]
            self._valued = dict([*others, (key, sales)][-BENDERS.remembered_plans :])
        return sales

    def bid_price_cut(self, sales: Sales) -> Cut:
        """Thesis 5.9 and 5.10, with the intercept from the upper side so that it is never too low."""
        intercept = sales.bound - float((sales.bid_prices * sales.capacity).sum())
        return Cut(self.problem.by_option(sales.bid_prices[:, None] * self.seats), intercept)

    def prorated_cut(self, sales: Sales, shares: sp.csr_array) -> Cut:
        """Thesis 5.26. It is an estimate: it may lie below the revenue of some plans."""
        return Cut(self.problem.by_option(self.model.displacement(sales, self.seats, shares)))

    def split_cut(self, split: Floats) -> Cut:
        """Valid for every plan, whatever the split. A plan's own is exact at it, unless it breaks connections."""
        revenue, constant = self.model.cut(split, self.seats)
        return Cut(self.problem.by_option(revenue), constant)

    def exact_cut(self, plan: Ints) -> Cut:
        """Exact at the plan, with its closed products left out. Each could earn at most a cabin of its fares."""
        revenue, constant = self._model_of(plan).cut(self.of_plan(plan).split, self.seats)
        most = self.connections.products @ self.demand.fare * self.capacity.max()
        return Cut(self.problem.by_option(revenue) + mending_gain(self.problem, self.connections, plan, most), constant)

    def tightened(self, split: Floats, weights: Floats) -> Floats:
        """A split whose cut is lower at the fractional plan `weights`."""
        by_flight = self.problem.by_flight(self.problem.options.normalised(weights * (weights > BENDERS.least_weight)))
        assert isinstance(self.model, FitsSplits)
        return self.model.fitted_split(split, by_flight, self.seats)

    def displacement(self, sales: Sales) -> Floats:
        """By option: differences estimate what changing one flight's fleet alone does to network revenue."""
        return self.problem.by_option(self.model.displacement(sales, self.seats))

    def retiming_loss(self, plan: Ints, sales: Sales) -> Floats:
        """By option. A passenger who is lost costs the fare, less the bid prices of the seats that are freed."""
        if not len(self.connections.inbound):
            return np.zeros(len(self.problem.options))
        margin = self.demand.mean * np.maximum(self.demand.fare - self.demand.uses.T @ sales.bid_prices, 0)
        return expected_loss(self.problem, self.connections, plan, self.connections.products @ margin)

    def _model_of(self, plan: Ints) -> RevenueModel:
        closed = self.connections.closed(self.problem.shifts(plan))
        return self.model.closing(closed) if closed.any() else self.model

    def _capacities_of(self, plan: Ints) -> Floats:
        return np.append(self.capacity, 0.0)[self.problem.options.fleet[plan[self.problem.bundle_of]]]

    def _nearest(self, capacities: Floats) -> Sales | None:
        remembered = reversed(self._valued.values())
        return min(remembered, key=lambda sales: abs(sales.capacity - capacities).sum(), default=None)
