"""ODYM, the network seat allocation model (thesis 4.13-4.16)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.curves import NARROWEST_RAMP, curves_of
from fleetplan.models.revenue.odym.leg_coupling import coupling_of, dot
from fleetplan.models.revenue.odym.leg_prices import Cabins, fill_cabins
from fleetplan.models.revenue.odym.network_prices import PriceSearch, Response
from fleetplan.models.revenue.proration import price_elsewhere

_WIDEST_RAMP = 0.1


@dataclass(frozen=True, eq=False)
class Allocation:
    """Seats for each product. The best possible revenue lies between `revenue` and `bound`."""

    revenue: float
    bound: float
    bid_prices: Floats  # for each flight, as is the capacity that was allocated
    capacity: Floats
    seats: Floats  # for each product, as are traffic and spill
    traffic: Floats
    spill: Floats

    @property
    def gap(self) -> float:
        return (self.bound - self.revenue) / self.bound if self.bound > 0 else 0.0


class PricedSeats(Protocol):
    """All that a warm start needs of an earlier result."""

    @property
    def capacity(self) -> Floats: ...

    @property
    def bid_prices(self) -> Floats: ...


def allocate_seats(
    demand: Demand, seats: Floats, *, tolerance: float = 1e-6, start: PricedSeats | None = None
) -> Allocation:
    """Share out each flight's `seats` for the most expected revenue, to a relative gap of `tolerance`.

    `start` is an allocation on the same flights. The result is feasible and its bound holds even if `tolerance` is
    out of reach, as one below about 1e-8 is.
    """
    seats = np.array(seats, dtype=float)
    check_seats(demand, seats)
    search = PriceSearch(demand, seats)
    # Only the products at the very margin lose by the ramp, so it can be wider than the tolerance.
    ramp = float(np.clip(10 * tolerance, NARROWEST_RAMP, _WIDEST_RAMP))
    if start is not None:
        prices = _reprice_changed_flights(demand, seats, start, ramp)
        allocation = _certify(demand, seats, search.settle(prices, ramp, tolerance / 2))
        if allocation.gap <= tolerance:
            return allocation
    return min(_narrow_the_ramp(demand, seats, search, ramp, tolerance), key=lambda allocation: allocation.gap)


def check_seats(demand: Demand, seats: Floats) -> None:
    if seats.shape != demand.uses.shape[:1] or not (np.isfinite(seats) & (seats >= 0)).all():
        raise ValueError(f"seats must be {demand.uses.shape[0]} finite numbers, none negative: one for each flight")


def _narrow_the_ramp(
    demand: Demand, seats: Floats, search: PriceSearch, fine_ramp: float, tolerance: float
) -> Iterator[Allocation]:
    """Solve ever sharper problems, each from the last, and certify those from `fine_ramp` on until one will do."""
    prices, expected = search.first_guess(), None
    for ramp in np.geomspace(_WIDEST_RAMP, NARROWEST_RAMP, 9):
        response = search.settle(prices, ramp, ramp / 20, expected)
        prices, expected = response.bid_prices, response.wanted
        if ramp <= 1.01 * fine_ramp:
            allocation = _certify(demand, seats, response)
            yield allocation
            if allocation.gap <= tolerance:
                return


def _reprice_changed_flights(demand: Demand, seats: Floats, start: PricedSeats, ramp: float) -> Floats:
    """The prices of `start`, with each flight whose seats differ solved as if the others stood still."""
    prices = start.bid_prices.copy()
    changed = np.flatnonzero(seats != start.capacity)
    cabins = Cabins(changed, seats[changed], np.full(len(changed), np.nan))
    fare, elsewhere = demand.fare[demand.uses.indices], price_elsewhere(demand, prices)
    for filled in fill_cabins(demand, cabins, fare, elsewhere, ramp):
        prices[changed[filled.cabins]] = filled.bid_price
    return prices


def _certify(demand: Demand, seats: Floats, response: Response) -> Allocation:
    """Trim the seats wanted until they fit, and value them and the dual with the exact distribution."""
    legs_of = coupling_of(demand).legs_of
    fits = np.where(response.excess > 0, seats / np.maximum(seats + response.excess, 1e-300), 1.0) * (1 - 1e-12)
    allocated = response.wanted * np.minimum.reduceat(fits[legs_of.indices], legs_of.indptr[:-1])
    traffic, surplus = np.empty(len(allocated)), np.empty(len(allocated))
    for batch, curves in curves_of(demand).batches():
        traffic[batch], surplus[batch] = curves.traffic_and_surplus(allocated[batch], response.ratio[batch])
    revenue = dot(demand.fare, traffic)
    bound = max(dot(demand.fare, surplus) + dot(response.bid_prices, seats), revenue)
    prices = _price_empty_flights(demand, seats, response.bid_prices)
    return Allocation(revenue, bound, prices, seats, allocated, traffic, np.maximum(demand.mean - traffic, 0))


def _price_empty_flights(demand: Demand, seats: Floats, bid_prices: Floats) -> Floats:
    """Give each flight without seats the worth of its first one, which shuts out all its products."""
    if seats.all():
        return bid_prices
    net_fare = (demand.fare - demand.uses.T @ bid_prices) * (demand.mean > 0)
    flight, product = demand.uses.nonzero()
    empty, prices = seats[flight] == 0, bid_prices.copy()
    np.maximum.at(prices, flight[empty], net_fare[product[empty]])
    return prices
