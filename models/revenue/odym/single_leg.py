"""The single-leg seat allocation model (thesis 4.3-4.10), for every leg with every fleet."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.leg_prices import Cabins, FilledCabins, fill_cabins
from fleetplan.models.revenue.proration import fare_parts


@dataclass(frozen=True, eq=False)
class LegRevenues:
    """Both are flights x fleets."""

    revenue: Floats
    bid_price: Floats


def best_leg_revenues(demand: Demand, shares: sp.csr_array, seats: Floats, start: Floats | None = None) -> LegRevenues:
    """The most that each leg can earn alone from its shares of the fares, with `seats` (flights x fleets).

    Each revenue is a dual value, so it is never below the truth. `start` guesses the bid prices, for each flight or
    for each flight and fleet.
    """
    return revenues_by_fleet(demand, seats, dual_revenue, fare_parts(demand, shares), start=start)


def dual_revenue(filled: FilledCabins) -> Floats:
    """The seats at their bid price, plus the most that the products could gain by buying at that price."""
    return filled.bid_price * filled.capacity + filled.bids.total(filled.bids.fare * filled.surplus)


def revenues_by_fleet(
    demand: Demand,
    seats: Floats,
    value: Callable[[FilledCabins], Floats],
    fare: Floats,
    elsewhere: Floats | None = None,
    start: Floats | None = None,
) -> LegRevenues:
    """Fill and value each flight with each fleet, once for fleets of equal seats. See `fill_cabins`."""
    flight = np.repeat(np.arange(len(seats)), seats.shape[1])
    _, first, cabin = np.unique(flight + 1j * seats.ravel(), return_index=True, return_inverse=True)
    guess = np.full(seats.shape, np.nan if start is None else start[:, None] if start.ndim == 1 else start)
    cabins = Cabins(flight[first], seats.ravel()[first].astype(float), guess.ravel()[first])
    revenue, bid_price = np.zeros(len(first)), np.zeros(len(first))
    for filled in fill_cabins(demand, cabins, fare, elsewhere):
        revenue[filled.cabins], bid_price[filled.cabins] = value(filled), filled.bid_price
    return LegRevenues(revenue[cabin].reshape(seats.shape), bid_price[cabin].reshape(seats.shape))
