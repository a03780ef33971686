"""The two loops of the booking simulation in which each step depends on the last, compiled by numba."""

from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from fleetplan.models.arrays import Floats, Ints

_MOST_REQUESTS_A_STEP = 0.2

Loop = TypeVar("Loop", bound=Callable[..., object])


def _compiled(loop: Loop) -> Loop:
    return cast(Loop, njit(cache=True, nogil=True)(loop))


@_compiled
def sell_seats(
    requested: Ints,
    periods: Ints,
    fare: Floats,
    leg_starts: Ints,
    leg_flight: Ints,
    protected: NDArray[np.int32],
    value_starts: Ints,
    values: NDArray[np.float32],
    seats_left: Ints,
) -> float:
    """Revenue from accepting each request that finds unprotected seats and pays at least their bid prices."""
    revenue = 0.0
    for request in range(len(requested)):
        product, period, price = requested[request], periods[request], 0.0
        for leg in range(leg_starts[product], leg_starts[product + 1]):
            left = seats_left[leg_flight[leg]]
            price += values[period, value_starts[leg_flight[leg]] + left] if left > protected[period, leg] else np.inf
        if price <= fare[product] * (1 + 1e-6):  # single precision must not shut out the dearest fare
            revenue += fare[product]
            for leg in range(leg_starts[product], leg_starts[product + 1]):
                seats_left[leg_flight[leg]] -= 1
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
        for half in range(len(arrivals) - 1, 0, -1):
            expected = arrivals[half][product[own]]
            steps = int(expected.sum() / _MOST_REQUESTS_A_STEP) + 1
            chance = expected / steps
            for _ in range(steps):
                _step_back(marginal, net_fare[own], chance)
            if half % 2:
                for left in range(len(marginal)):
                    values[half // 2, value_starts[flight] + left] = marginal[left]


@_compiled
def _step_back(marginal: Floats, fare: Floats, chance: Floats) -> None:
    """With n seats left, a moment in which one request may come adds E[max(fare - marginal[n], 0)] to their value."""
    accepted, accepted_chance, accepted_revenue, gain_with_one_less = 0, 0.0, 0.0, 0.0
    for left in range(1, len(marginal)):
        while accepted < len(fare) and fare[accepted] > marginal[left]:
            accepted_chance += chance[accepted]
            accepted_revenue += chance[accepted] * fare[accepted]
            accepted += 1
        gain = accepted_revenue - accepted_chance * marginal[left]
        marginal[left] += gain - gain_with_one_less
        gain_with_one_less = gain
