"""Nested revenue behind the revenue-model interface. A split holds the fare parts and, below them, their reach."""

from copy import copy

import numpy as np
import pandas as pd
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.revenue.nested.booking_order import Batches
from fleetplan.models.revenue.nested.enclosure import Effort, enclose
from fleetplan.models.revenue.nested.legs import Legs
from fleetplan.models.revenue.nested.split_descent import SplitDescent
from fleetplan.models.revenue.odym.allocation import allocate_seats
from fleetplan.models.verify.certificates import NestingCertificate

COLD_REACH, WARM_REACH = 0.1, 0.002  # of a fare: the least for a first step, where seats changed and where they did not
FITTING_REACH = 0.01  # the same when the fractional plan has moved a little
FITTING_STEPS = 5
MOST_CHANGED = 0.1  # of the flights, beyond which a cold start is the nearer
CLOSED_FARE = 1e-10  # of its own
LEAST_PRICE = 1e-3  # of the fare, so that legs with no bid price start with a part of it


class NestedRevenue:
    def __init__(self, demand: Demand, batches: Batches, most_seats: float, cores: int) -> None:
        self._demand, self._legs, self._effort = demand, Legs(demand, batches, most_seats, cores), Effort()
        self._product = batches.product[self._legs.batch]  # by request, as is the fare
        self._fare, self._is_sold = demand.fare[self._product], np.ones(len(batches.product), dtype=bool)

    def closing(self, closed: Bools) -> "NestedRevenue":
        """A closed product keeps its place in the booking order, at a fare that displaces nobody."""
        model, legs = copy(self), copy(self._legs)
        model._legs, model._is_sold = legs, ~closed[legs.batches.product]
        legs.batch_fare = np.where(model._is_sold, 1, CLOSED_FARE) * legs.batch_fare
        model._fare = legs.batch_fare[legs.batch]
        return model

    def value(self, capacity: Floats, start: Sales | None = None, floor: float | None = None) -> Sales:
        legs = self._legs
        descent = SplitDescent(legs, *self._first_split(capacity, start), legs.at_least(capacity))
        found = enclose(legs, descent, capacity, self._effort, floor)
        best, revenue, by_batch = found.upper, found.lower, found.traffic * self._is_sold
        traffic = np.bincount(legs.batches.product, by_batch, len(self._demand.fare)).astype(float)
        return Sales(
            revenue=revenue,
            bound=max(best.bound, revenue),
            capacity=capacity,
            bid_prices=np.maximum(best.values.next_seat(capacity), 0),
            seats=traffic,
            traffic=traffic,
            split=np.array([best.parts, descent.reach]),
            certificate=self._certificate(by_batch, best.parts),
        )

    def _certificate(self, traffic: Floats, parts: Floats) -> NestingCertificate:
        legs, sold = self._legs, self._is_sold
        at, number = sold[legs.batch], np.cumsum(sold) - 1
        return NestingCertificate(
            legs.batches.product[sold], traffic[sold], legs.flight[at], number[legs.batch[at]], parts[at]
        )

    def cut(self, split: Floats, seats: Floats) -> tuple[Floats, float]:
        return self._legs.value(self._whole_fares(split[0]), seats.max(axis=1)).at(seats), 0.0

    def fitted_split(self, split: Floats, weights: Floats, seats: Floats) -> Floats:
        """A leg's value is linear in the chances of its starting seats, so a mixture of fleets takes one pass."""
        at_least = self._legs.at_least(seats, weights)
        descent = SplitDescent(self._legs, self._whole_fares(split[0]), np.maximum(split[1], FITTING_REACH), at_least)
        for _ in range(FITTING_STEPS):
            descent.step()
        return np.array([descent.best.parts, descent.reach])

    def displacement(self, sales: Sales, seats: Floats, shares: sp.csr_array | None = None) -> Floats:
        legs, own_price = self._legs, sales.bid_prices[self._legs.flight]
        values = legs.value(np.maximum(self._fare - legs.total_of_batch(own_price) + own_price, 0), seats.max(axis=1))
        if shares is None:
            # One price for a leg is only a mean, so the estimate is tilted to the true slope at the plan.
            tilt = (sales.bid_prices - values.next_seat(sales.capacity)) * (sales.capacity > 0)
            return values.at(seats) + tilt[:, None] * seats
        paid = self._fare * shares.sorted_indices()[legs.flight, self._product]
        traffics = (legs.sell_alone(values.rules, legs.at_least(own))[0] for own in seats.T)
        return np.transpose([np.bincount(legs.flight, paid * traffic, len(seats)) for traffic in traffics])

    def protection_levels(self, sales: Sales) -> pd.DataFrame:
        """As sales open: a product is kept from the seats that are then worth more than its part of the fare."""
        legs, parts = self._legs, sales.split[0]
        by_request = pd.DataFrame({"flight": legs.flight, "product": self._product, "fare_part": parts})
        levels = (
            by_request[self._is_sold[legs.batch]].groupby(["flight", "product"], as_index=False)["fare_part"].mean()
        )
        seat_values = np.diff(legs.value(parts, sales.capacity).value)
        protected = np.zeros(len(levels), np.int64)
        part, first = levels["fare_part"].to_numpy(), np.searchsorted(levels["flight"], np.arange(len(seat_values) + 1))
        for flight, seats in enumerate(np.ceil(sales.capacity).astype(int)):
            own = slice(first[flight], first[flight + 1])
            # A seat that would surely go to the product itself is worth just its part, and is not kept from it.
            protected[own] = np.searchsorted(-seat_values[flight, :seats], -part[own] * (1 + 1e-5))
        return pd.DataFrame(levels).assign(protected_seats=protected)

    def _first_split(self, capacity: Floats, start: Sales | None) -> tuple[Floats, Floats]:
        """Parts and their reach. From cold, ODYM's bid prices give them, and are exact if demand is certain."""
        legs = self._legs
        changed = np.ones(len(capacity), bool) if start is None else capacity != start.capacity
        if start is None or changed.mean() > MOST_CHANGED:
            prices = allocate_seats(self._demand, capacity, tolerance=1e-4).bid_prices
            return self._in_proportion(prices, capacity), np.full(len(self._fare), COLD_REACH)
        parts, reach = self._whole_fares(start.split[0]), start.split[1]
        touched = legs.total_of_batch(changed[legs.flight].astype(float)) > 0
        touched |= ~np.isclose(parts, start.split[0], rtol=1e-3, atol=0)  # opened or closed since
        # A settled split gives some legs just what they need, which suits no other number of seats.
        fresh = self._in_proportion(start.bid_prices, capacity)
        is_unflown = legs.total_of_batch(1.0 * (capacity * start.capacity == 0)[legs.flight]) > 0
        eased = np.where(is_unflown, fresh, (parts + fresh) / 2)
        return np.where(touched, eased, parts), np.maximum(reach, np.where(touched, COLD_REACH, WARM_REACH))

    def _in_proportion(self, bid_prices: Floats, capacity: Floats) -> Floats:
        """A leg without seats gets all but the whole fare, which then earns nothing."""
        prices = np.where(capacity > 0, bid_prices, 1e7 * self._demand.fare.max())
        return self._whole_fares(prices[self._legs.flight] + LEAST_PRICE * self._demand.fare[self._product])

    def _whole_fares(self, parts: Floats) -> Floats:
        """Parts in these proportions that add up to each fare."""
        return self._fare * parts / self._legs.total_of_batch(parts)
