"""What the booking simulation's controls know before sales open: tables worked out from the forecast alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.allocation import allocate_seats
from fleetplan.models.revenue.proration import price_elsewhere
from fleetplan.models.revenue.simulation.booking_loops import fill_seat_values
from fleetplan.models.revenue.simulation.emsr import protection_levels
from fleetplan.models.revenue.simulation.requests import PERIODS, share_to_come


@dataclass(frozen=True, eq=False)
class SeatValues:
    """Bid prices that follow sales: value[period, first[flight] + n] is the price of a seat when n are left."""

    first: Ints
    value: NDArray[np.float32]


def no_seat_values(seats: Floats) -> SeatValues:
    size = np.ceil(seats).astype(np.int64) + 1
    return SeatValues(np.concatenate([[0], np.cumsum(size)]), np.zeros((PERIODS, size.sum()), np.float32))


def seat_values(demand: Demand, seats: Floats, power: Floats) -> SeatValues:
    """A dynamic programme for each leg, in which a product pays its fare less ODYM's prices for its other legs."""
    flight, product = demand.uses.nonzero()
    prices = allocate_seats(demand, seats, tolerance=1e-5).bid_prices
    net_fare = demand.fare[product] - price_elsewhere(demand, prices)
    order = np.lexsort((-net_fare, flight))
    to_come = np.array([demand.mean * share_to_come(power, half / 2) for half in range(2 * PERIODS + 1)])
    values = no_seat_values(seats)
    starts, by_fare = demand.uses.indptr.astype(np.int64), product[order].astype(np.int64)
    fill_seat_values(starts, by_fare, net_fare[order], -np.diff(to_come, axis=0), values.first, values.value)
    return values


def protected_seats(demand: Demand, leg_fare: Floats, power: Floats) -> NDArray[np.int32]:
    """Periods x entries of uses: seats that leg EMSR keeps from a product, for dearer demand that is still to come."""
    flight, product = demand.uses.nonzero()
    protected = np.empty((PERIODS, len(product)), np.int32)
    for period in range(PERIODS):
        share = share_to_come(power, period + 0.5)
        std = np.sqrt((share * demand.std) ** 2 + share * (1 - share) * demand.mean)
        levels = protection_levels(leg_fare, (share * demand.mean)[product], std[product], flight.astype(np.int64))
        protected[period] = np.round(np.minimum(levels, 1e9))
    return protected
