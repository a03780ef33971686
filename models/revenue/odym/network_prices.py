"""Newton's method on the bid prices of a whole network, in place of steps 2 to 6 of the thesis's figure 4.2."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.curves import curves_of
from fleetplan.models.revenue.odym.leg_coupling import coupling_of, dot

_MOST_STEPS = 150
_BOLD_STEPS = 3  # overshooting pays at first, but can cycle when demand is certain
_MOST_BACKTRACKS = 30


@dataclass(frozen=True, eq=False)
class Response:
    """What the products do at some bid prices."""

    bid_prices: Floats
    ratio: Floats  # of each product's price to its fare
    wanted: Floats
    slope: Floats
    excess: Floats  # seats wanted on each flight beyond those that it has


class PriceSearch:
    """Looks for the bid prices at which every flight is just full, or has seats to spare and costs nothing."""

    def __init__(self, demand: Demand, seats: Floats) -> None:
        self._uses, self._seats = demand.uses, seats
        self._curves, self._coupling = curves_of(demand), coupling_of(demand)
        self._fare = np.where(demand.fare > 0, demand.fare, 1.0)
        self._shut_out = np.flatnonzero(self._coupling.legs_of @ (seats <= 0))
        mean = self._curves.mean.copy()
        mean[self._shut_out] = 0
        self._passengers = self._uses @ mean
        self._priced = self._passengers > 0
        self._mean_fare = np.divide(
            self._uses @ (mean * self._fare), self._passengers, out=np.ones(len(seats)), where=self._priced
        )

    def first_guess(self) -> Floats:
        seats_a_passenger = self._seats / np.maximum(self._passengers, self._seats / 5 + 1e-300)
        return np.asarray(0.5 * self._mean_fare * np.exp(-seats_a_passenger))

    def settle(self, bid_prices: Floats, ramp: float, tolerance: float, expected: Floats | None = None) -> Response:
        """Improve the prices until misplaced seats are worth less than `tolerance` of the revenue.

        `expected` is the seats that each product is thought to end up with.
        """
        now = self._respond(self._at_least(bid_prices, 0.0), ramp)
        bold_steps = _BOLD_STEPS if expected is None else 0
        expected = now.wanted if expected is None else expected
        for steps_taken in range(_MOST_STEPS):
            revenue = dot(self._fare, np.minimum(now.wanted, self._curves.mean))
            if dot(np.abs(now.excess), self._seat_worth(now)) <= tolerance * revenue:
                break
            # A product that did not do what the last step expected has passed the corner where its price meets its
            # fare. The secant to that corner pulls it back there, where the tangent would overshoot for ever.
            margin = 1 - now.ratio
            slope = np.maximum(now.slope, (now.wanted - expected) / np.copysign(np.maximum(abs(margin), ramp), margin))
            step = self._newton_step(now, slope)
            expected = np.maximum(now.wanted - slope * (self._coupling.legs_of @ step) / self._fare, 0)
            now = self._line_search(now, step, ramp, overshoot=3.0 if steps_taken < bold_steps else 0.5)
        return now

    def _respond(self, bid_prices: Floats, ramp: float) -> Response:
        ratio = self._coupling.legs_of @ bid_prices / self._fare
        ratio[self._shut_out] = 2.0
        wanted, slope = np.empty(len(ratio)), np.empty(len(ratio))
        for batch, curves in self._curves.batches():
            wanted[batch], slope[batch] = curves.seats_wanted(ratio[batch], ramp)
        return Response(bid_prices, ratio, wanted, slope, (self._uses @ wanted - self._seats) * self._priced)

    def _seat_worth(self, now: Response) -> Floats:
        """A spare seat forgoes its bid price, and a seat too many may cost a whole fare to take back."""
        return np.where(now.excess > 0, np.maximum(self._mean_fare, now.bid_prices), now.bid_prices)

    def _newton_step(self, now: Response, slope: Floats) -> Floats:
        # Damping keeps a falling price above zero and a rising one within reach of the fares, and fades at the root.
        reach = np.where(now.excess < 0, now.bid_prices, self._mean_fare)
        damping = np.where(self._priced, (np.abs(now.excess) + 1e-10 * self._seats) / reach, 1.0)
        return self._coupling.solve(slope / self._fare, damping, now.excess, self._seat_worth(now))

    def _line_search(self, now: Response, step: Floats, ramp: float, overshoot: float) -> Response:
        """Halve the step until the dual function rises at its end by at most `overshoot` times its fall at first."""
        for _ in range(_MOST_BACKTRACKS):
            ahead = self._respond(self._at_least(now.bid_prices + step, 0.01 * now.bid_prices), ramp)
            move = ahead.bid_prices - now.bid_prices
            if -dot(ahead.excess, move) <= overshoot * dot(now.excess, move):
                break
            step = step / 2
        return ahead

    def _at_least(self, bid_prices: Floats, floor: Floats | float) -> Floats:
        return np.where(self._priced, np.maximum(np.maximum(bid_prices, floor), 1e-30 * self._mean_fare), 0.0)
