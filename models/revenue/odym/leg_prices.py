"""The bid price that fills a leg, for many legs and cabin sizes at once (thesis 4.10 and 5.27)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints, ranges
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.curves import NARROWEST_RAMP, SeatCurves, curves_of

_BATCH_BIDS = 60_000  # few enough for the processor's cache, and enough to share the steps of the slowest cabin
_FILL_TOLERANCE = 1e-6
_REVENUE_TOLERANCE = 1e-8
_MOST_STEPS = 150


@dataclass(frozen=True, eq=False)
class Cabins:
    """Single-leg problems: each is one flight with one number of seats."""

    flight: Ints
    seats: Floats
    start: Floats  # a guess at the bid price, or NaN


@dataclass(frozen=True, eq=False)
class Bids:
    """The products that compete for some cabins, cabin after cabin."""

    count: Ints  # for each cabin, at least 1
    entry: Ints  # of demand.uses
    curves: SeatCurves
    fare: Floats
    elsewhere: Floats  # the price of the product's other legs

    def total(self, of_bids: Floats) -> Floats:
        return np.add.reduceat(of_bids, np.cumsum(self.count) - self.count)

    def ratio(self, bid_price: Floats) -> Floats:
        return (np.repeat(bid_price, self.count) + self.elsewhere) / self.fare

    def of_cabins(self, cabins: Ints) -> "Bids":
        at = ranges((np.cumsum(self.count) - self.count)[cabins], self.count[cabins])
        return Bids(self.count[cabins], self.entry[at], self.curves[at], self.fare[at], self.elsewhere[at])


@dataclass(frozen=True, eq=False)
class FilledCabins:
    """A batch of solved cabins."""

    cabins: Ints
    capacity: Floats
    bids: Bids
    bid_price: Floats
    seats: Floats  # for each bid, as are the rest
    slope: Floats  # of seats against the price ratio

    @property
    def traffic(self) -> Floats:
        return self._exact[0]

    @property
    def surplus(self) -> Floats:
        return self._exact[1]

    @cached_property
    def _exact(self) -> tuple[Floats, Floats]:
        return self.bids.curves.traffic_and_surplus(self.seats, self.bids.ratio(self.bid_price))


def fill_cabins(
    demand: Demand, cabins: Cabins, fare: Floats, elsewhere: Floats | None = None, ramp: float = NARROWEST_RAMP
) -> Iterator[FilledCabins]:
    """Solve the cabins in batches, leaving out those that nobody bids for.

    `fare` and `elsewhere` have a value for each entry of `demand.uses`. A product takes seats until the chance of
    selling another is (bid price + elsewhere) / fare.
    """
    curves, product = curves_of(demand), demand.uses.indices.astype(np.int64)
    elsewhere = np.zeros(len(fare)) if elsewhere is None else elsewhere
    bidding = np.flatnonzero((fare > elsewhere + 1e-100) & (curves.mean[product] > 0))
    first = np.searchsorted(bidding, demand.uses.indptr)
    count = np.diff(first)[cabins.flight]
    wanted = np.flatnonzero(count)
    batch_of = np.cumsum(count[wanted]) // _BATCH_BIDS
    for batch in np.split(wanted, np.flatnonzero(np.diff(batch_of)) + 1) if len(wanted) else ():
        entry = bidding[ranges(first[cabins.flight[batch]], count[batch])]
        bids = Bids(count[batch], entry, curves[product[entry]], fare[entry], elsewhere[entry])
        capacity = cabins.seats[batch]
        yield FilledCabins(batch, capacity, bids, *_solve(bids, capacity, cabins.start[batch], ramp))


def _solve(bids: Bids, seats: Floats, start: Floats, ramp: float) -> tuple[Floats, Floats, Floats]:
    """Newton's method on the logarithm of each price, with bisection wherever it strays or dawdles."""
    net_fare = bids.fare - bids.elsewhere
    low, high = np.zeros(len(seats)), np.maximum.reduceat(net_fare, np.cumsum(bids.count) - bids.count)
    price = np.where(start > 0, np.minimum(start, high * (1 - ramp / 2)), _first_guess(bids, seats))
    price = np.where(seats > 0, price, high * (1 + 1e-12))
    wanted, slope = np.empty(len(net_fare)), np.empty(len(net_fare))
    last_move = np.full(len(seats), np.inf)
    cabins, place, unsolved = np.arange(len(seats)), np.arange(len(net_fare)), bids
    for steps_left in reversed(range(_MOST_STEPS)):
        now = price[cabins]
        taken, falls = unsolved.curves.seats_wanted(unsolved.ratio(now), ramp)
        wanted[place], slope[place] = taken, falls
        excess = unsolved.total(taken) - seats[cabins]
        low[cabins], high[cabins] = np.where(excess > 0, now, low[cabins]), np.where(excess > 0, high[cabins], now)
        revenue = unsolved.total(unsolved.fare * np.minimum(taken, unsolved.curves.mean))
        solved = np.abs(excess) <= _FILL_TOLERANCE * seats[cabins]
        solved |= (excess < 0) & (-excess * now <= _REVENUE_TOLERANCE * revenue)
        solved |= high[cabins] - low[cabins] <= 1e-15 * now
        if solved.all() or not steps_left:
            break
        move = excess / np.maximum(unsolved.total(falls / unsolved.fare) * now, np.abs(excess) / 12 + 1e-300)
        ahead = _safeguarded(now, move, last_move[cabins], low[cabins], high[cabins])
        price[cabins], last_move[cabins] = np.where(solved, now, ahead), np.abs(np.log(ahead / now))
        if solved.mean() > 0.2:
            place = place[np.repeat(~solved, unsolved.count)]
            cabins, unsolved = cabins[~solved], unsolved.of_cabins(np.flatnonzero(~solved))
    return price, wanted, slope


def _first_guess(bids: Bids, seats: Floats) -> Floats:
    """The price that would fill the cabin if all products were one, with exponential demand."""
    passengers = bids.total(bids.curves.mean)
    mean_fare = bids.total(bids.curves.mean * (bids.fare - bids.elsewhere)) / passengers
    return mean_fare * np.exp(-np.minimum(seats / passengers, 20))


def _safeguarded(price: Floats, move: Floats, last_move: Floats, low: Floats, high: Floats) -> Floats:
    newton = price * np.exp(move)
    trusted = (low < newton) & (newton < high) & ((np.abs(move) < 0.7 * last_move) | (low == 0))
    return np.where(trusted, newton, np.where(low > 0, np.sqrt(low * high), high / 2))
