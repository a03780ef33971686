"""The loops of the booking simulation in which each step depends on the last, compiled by numba."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from fleetplan.models.common.arrays import Floats, Ints

_MOST_REQUESTS_A_STEP = 0.2
_MOST_LOOKS = 1000  # reached only where the airline has nearly all of a market, and nearly nothing on sale

Loop = TypeVar("Loop", bound=Callable[..., object])


def _compiled(loop: Loop) -> Loop:
    return cast(Loop, njit(cache=True, nogil=True)(loop))


@_compiled
def sell_seats(
    periods: Ints,
    fare: Floats,
    leg_starts: Ints,
    leg_flight: Ints,
    protected: NDArray[np.int32],
    value_starts: Ints,
    values: NDArray[np.float32],
    seats_left: Ints,
) -> float:
    """Revenue from accepting each request that finds unprotected seats and pays at least their bid prices.

    The first three arrays are by request and the next two by leg of a request, so that all are read in order.
    """
    revenue = 0.0
    for request in range(len(periods)):
        period, price = periods[request], 0.0
        for leg in range(leg_starts[request], leg_starts[request + 1]):
            left = seats_left[leg_flight[leg]]
            price += values[period, value_starts[leg_flight[leg]] + left] if left > protected[leg] else np.inf
        if price <= fare[request] * (1 + 1e-6):  # single precision must not shut out the dearest fare
            revenue += fare[request]
            for leg in range(leg_starts[request], leg_starts[request + 1]):
                seats_left[leg_flight[leg]] -= 1
    return revenue


class Choices(NamedTuple):
    """A refused passenger looks at a product of the market with its chance, and otherwise leaves."""

    market: Ints  # by product
    start: Ints  # by market, in the next two
    product: Ints
    chance_before: Floats  # summed over all markets


@_compiled
def sell_to_choosers(
    periods: Ints,
    wanted: Ints,
    luck: NDArray[np.uint64],
    choices: Choices,
    fare: Floats,
    counted_fare: Floats,
    leg_starts: Ints,
    leg_flight: Ints,
    protected: NDArray[np.int32],
    value_starts: Ints,
    values: NDArray[np.float32],
    seats_left: Ints,
) -> float:
    """`sell_seats` for passengers who look until they find a product on sale or leave. Legs are by product here.

    The chance of buying each product is then that of `Markets`. `luck` seeds each passenger's own random numbers, so
    that they are the same under every plan.
    """
    revenue, before = 0.0, choices.chance_before
    for request in range(len(periods)):
        period, product, state = periods[request], wanted[request], luck[request]
        first, end = choices.start[choices.market[product]], choices.start[choices.market[product] + 1]
        for _ in range(_MOST_LOOKS):
            price = 0.0
            for leg in range(leg_starts[product], leg_starts[product + 1]):
                left, kept = seats_left[leg_flight[leg]], protected[period, leg] if len(protected) else 0
                price += values[period, value_starts[leg_flight[leg]] + left] if left > kept else np.inf
            if price <= counted_fare[product] * (1 + 1e-6):
                revenue += fare[product]
                for leg in range(leg_starts[product], leg_starts[product + 1]):
                    seats_left[leg_flight[leg]] -= 1
                break
            state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)  # Knuth's generator
            drawn = before[first] + (state >> np.uint64(11)) / 2.0**53
            if drawn >= before[end]:
                break
            product = choices.product[first + np.searchsorted(before[first:end], drawn, side="right") - 1]
    return revenue


@_compiled
def fill_seat_values(
    starts: Ints, product: Ints, net_fare: Floats, arrivals: Floats, value_starts: Ints, values: NDArray[np.float32]
) -> None:
    """Work back from departure, keeping each seat's marginal value at the middle of every period.

    A flight's products run from `starts[flight]`, dearest first. `arrivals` is half periods x products.
    """
    for flight in range(len(starts) - 1):
        own = slice(starts[flight], starts[flight + 1])
        marginal = np.zeros(value_starts[flight + 1] - value_starts[flight])
        accepted = np.zeros(len(marginal), np.uint64)
        products = starts[flight + 1] - starts[flight]
        fare, chance, revenue = np.empty(products + 2), np.zeros(products + 1), np.zeros(products + 1)
        fare[0], fare[-1] = np.inf, -np.inf
        for place in range(products):
            fare[place + 1] = net_fare[starts[flight] + place]
        for half in range(len(arrivals) - 1, 0, -1):
            expected = arrivals[half][product[own]]
            steps = int(expected.sum() / _MOST_REQUESTS_A_STEP) + 1
            for place in range(products):
                chance[place + 1] = chance[place] + expected[place] / steps
                revenue[place + 1] = revenue[place] + expected[place] / steps * fare[place + 1]
            for _ in range(steps):
                _step_back(marginal, accepted, fare, chance, revenue)
            if half % 2:
                for left in range(len(marginal)):
                    values[half // 2, value_starts[flight] + left] = marginal[left]


@_compiled
def _step_back(marginal: Floats, accepted: NDArray[np.uint64], fare: Floats, chance: Floats, revenue: Floats) -> None:
    """With n seats left, a moment in which one request may come adds E[max(fare - marginal[n], 0)] to their value.

    `chance` and `revenue` are summed over the k dearest products, the last of which pays fare[k]. accepted[n] is the k
    that pay more than marginal[n]. It is kept from step to step, since it seldom changes.
    """
    one, gain_with_one_less = np.uint64(1), 0.0
    for left in range(one, np.uint64(len(marginal))):
        value, dearest = marginal[left], accepted[left]
        while fare[dearest + one] > value:
            dearest += one
        while fare[dearest] <= value:
            dearest -= one
        gain = revenue[dearest] - chance[dearest] * value
        marginal[left], accepted[left], gain_with_one_less = value + (gain - gain_with_one_less), dearest, gain
