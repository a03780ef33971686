"""The dynamic programme of one leg, compiled by numba. A *request* is one batch on one of its legs.

With n seats left before request j, which pays r and has D passengers,

    V[j](n) = E[ max over 0 <= u <= min(D, n) of  r * u + V[j+1](n - u) ]

V is concave in n, so the best rule is a protection level y: sell every seat whose value V[j+1](n) - V[j+1](n-1) is at
most r. Both passes below are convolutions with the chances of D.
Indices are made unsigned in the inner loops, which lets them be vectorised.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as unsigned

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.jit import compiled, inner
from fleetplan.models.revenue.nested.counts import BLOCK

MARGIN = 2 * BLOCK  # rows of seats are this much longer than any cabin, so that loops may run on to a whole block
NEGLIGIBLE_CHANCE = 1e-9
NEGLIGIBLE_VALUE = 1e-8  # of a seat, as a share of the request's fare
FLAT_SLOPE = 0.001  # share of the fare over which a protection level crosses seats of equal value


class Requests(NamedTuple):
    """The chances of each count of passengers, either by request or by batch."""

    start: Ints  # the first request of each flight, or of each batch
    chance_start: Ints  # by request, and one more
    chance: Floats


class Rules(NamedTuple):
    """By request."""

    protected: Floats  # a fraction is the chance that one more seat is kept
    seats_per_fare: Floats  # how fast the protection level falls as the fare rises


@compiled
def value_seats(
    flights: Ints, requests: Requests, fare: Floats, most: Ints, smoothing: float, value: Floats, rules: Rules
) -> None:
    """The backward pass: value[flight, n] = V[first](n) for n up to most[flight], and the protection levels."""
    width = value.shape[1] + MARGIN
    seat_value, surplus = np.zeros(width), np.zeros(BLOCK + width)
    for flight in flights:
        seat_value[:] = 0
        seats, valued, dropped = most[flight], 0, 0.0  # seats beyond `valued` are worth nothing
        for request in range(requests.start[flight + 1] - 1, requests.start[flight] - 1, -1):
            paid, first = fare[request], requests.chance_start[request]
            counts = requests.chance_start[request + 1] - first
            kept = _seats_worth_more(seat_value, valued, paid)
            level, slope = _smoothed_level(seat_value, seats, kept, paid, smoothing)
            rules.protected[request], rules.seats_per_fare[request] = level, slope
            valued = min(valued + counts - 1, seats)
            length, above = _whole_blocks(valued - kept), unsigned(kept + 1)
            # For n > y the new value of seat n is r - E[max(r - old value of seat n - D, 0)].
            for n in range(length):
                surplus[unsigned(BLOCK) + n] = paid - seat_value[above + n]
                seat_value[above + n] = paid
            for k in range(0, min(counts, valued - kept), BLOCK):
                shift = unsigned(k)
                _subtract_block(
                    seat_value, above + shift, surplus, BLOCK, -1, requests.chance, first + k, length - shift
                )
            for n in range(unsigned(valued + 1), above + length):
                seat_value[n] = 0
            while valued > kept and seat_value[unsigned(valued)] < NEGLIGIBLE_VALUE * paid:
                dropped += max(seat_value[unsigned(valued)], 0.0)
                seat_value[unsigned(valued)], valued = 0, valued - 1
        seat_value[1] += dropped  # so that the result is never below the truth
        for n in range(1, value.shape[1]):
            value[flight, n] = value[flight, n - 1] + seat_value[n]


@compiled
def sell_on_legs(
    flights: Ints, requests: Requests, rules: Rules, at_least: Floats, traffic: Floats, curvature: Floats
) -> None:
    """The forward pass, each leg alone: every request's expected traffic, and its derivative in the request's fare.

    at_least[flight, n] is the chance that the flight starts with n seats or more.
    """
    width = at_least.shape[1] + MARGIN
    left, sold = np.zeros(width + MARGIN), np.zeros(width)
    for flight in flights:
        for n in range(at_least.shape[1]):
            left[n] = at_least[flight, n]
        certain, possible = _seat_range(left, 0, at_least.shape[1] - 1)
        for request in range(requests.start[flight], requests.start[flight + 1]):
            level = rules.protected[request]
            kept, total = _chances_of_sale(requests, request, int(level), left, certain, possible, sold)
            marginal = sold[0] if kept == int(level) and kept < possible else 0.0
            sold[0] -= marginal * (level - kept)
            traffic[request] = max(total - marginal * (level - kept), 0.0)
            curvature[request] = max(marginal, 0.0) * rules.seats_per_fare[request]
            certain, possible = _sell(left, certain, possible, kept, sold)


@compiled
def sell_on_network(
    batches: Requests, flight: Ints, level: Floats, weight: Floats, at_least: Floats, traffic: Floats
) -> None:
    """The forward pass, all legs together: traffic by batch that every one of its legs can carry.

    A batch gets the weighted mean of what its legs offer, and each of them moves its protection level to match.
    `flight`, `level` and `weight` are by request, grouped by batch.
    """
    flights, width = at_least.shape[0], at_least.shape[1] + MARGIN
    left, sold = np.zeros((flights, width + MARGIN)), np.zeros((flights, width))
    certain, possible, kept = np.zeros(flights, np.int64), np.zeros(flights, np.int64), np.zeros(flights, np.int64)
    most = np.zeros(flights)
    for at in range(flights):
        for n in range(at_least.shape[1]):
            left[at, n] = at_least[at, n]
        certain[at], possible[at] = _seat_range(left[at], 0, at_least.shape[1] - 1)
    for batch in range(len(traffic)):
        agreed, least = 0.0, np.inf
        for request in range(batches.start[batch], batches.start[batch + 1]):
            at = flight[request]
            lowest = max(int(level[request]) - BLOCK, 0)
            kept[at], most[at] = _chances_of_sale(batches, batch, lowest, left[at], certain[at], possible[at], sold[at])
            offered = most[at]
            for n in range(min(int(level[request]) + 1, possible[at]) - kept[at]):
                offered -= sold[at, n] * min(level[request] - kept[at] - n, 1)
            agreed, least = agreed + weight[request] * offered, min(least, most[at])
        traffic[batch] = max(min(agreed, least), 0.0)
        for request in range(batches.start[batch], batches.start[batch + 1]):
            at = flight[request]
            excess, n = most[at] - traffic[batch], 0
            while excess > 0 and n < possible[at] - kept[at]:
                withheld = min(excess, sold[at, n])
                sold[at, n], excess, n = sold[at, n] - withheld, excess - withheld, n + 1
            certain[at], possible[at] = _sell(left[at], certain[at], possible[at], kept[at], sold[at])


@inner
def _chances_of_sale(
    requests: Requests, request: int, level: int, left: Floats, certain: int, possible: int, sold: Floats
) -> tuple[int, float]:
    """Fill sold[i] = P(seat n = kept + 1 + i is sold) = left[n] - E[left[n + D]]. left[n] is P(n or more are left).

    Returns `kept`, which is `level` or the lowest seat that demand may reach, and the expected traffic.
    """
    first = requests.chance_start[request]
    counts = requests.chance_start[request + 1] - first
    kept = min(max(level, certain - counts), possible)
    length, above, total = _whole_blocks(possible - kept), unsigned(kept + 1), 0.0
    for n in range(length):
        sold[n] = left[above + n]
    for k in range(0, min(counts, possible - kept), BLOCK):
        reached = _whole_blocks(possible - kept - k)
        _subtract_block(sold, unsigned(0), left, kept + 1 + k, 1, requests.chance, first + k, reached)
    for n in range(length):
        total += sold[n]
    return kept, total


@inner
def _sell(left: Floats, certain: int, possible: int, kept: int, sold: Floats) -> tuple[int, int]:
    for n in range(_whole_blocks(possible - kept)):
        left[unsigned(kept + 1) + n] -= sold[n]
    return _seat_range(left, min(certain, kept), possible)


@inner
def _seat_range(left: Floats, certain: int, possible: int) -> tuple[int, int]:
    """Narrow down the fewest and the most seats that may be left."""
    while possible > 0 and left[unsigned(possible)] < NEGLIGIBLE_CHANCE:
        left[unsigned(possible)], possible = 0, possible - 1
    while certain < possible and left[unsigned(certain + 1)] > 1 - NEGLIGIBLE_CHANCE:
        certain += 1
    return certain, possible


@inner
def _seats_worth_more(seat_value: Floats, valued: int, paid: float) -> int:
    low, high = 0, valued
    while low < high:
        middle = (low + high + 1) >> 1
        is_dearer = seat_value[unsigned(middle)] > paid
        low, high = middle if is_dearer else low, high if is_dearer else middle - 1
    return low


@inner
def _smoothed_level(seat_value: Floats, seats: int, kept: int, paid: float, smoothing: float) -> tuple[float, float]:
    """The protection level and its slope, if seats worth nearly the fare are kept in part.

    Traffic is then continuous in the fare, so the legs of a product can agree on it.
    """
    flat = FLAT_SLOPE * paid + 1e-100
    step = seat_value[max(kept, 1)] - seat_value[max(kept, 1) + 1] + flat
    level, slope = float(kept), 0.0
    seat, ramp = kept, smoothing * min(step, paid) + 1e-100
    while seat > 0 and seat_value[unsigned(seat)] < paid + ramp / 2:
        level, slope = level - 0.5 + (seat_value[unsigned(seat)] - paid) / ramp, slope + 1 / ramp
        seat, ramp = seat - 1, smoothing * flat + 1e-100
    seat, ramp = kept + 1, smoothing * min(step, paid) + 1e-100
    while seat <= seats and seat_value[unsigned(seat)] > paid - ramp / 2:
        level, slope = level + 0.5 + (seat_value[unsigned(seat)] - paid) / ramp, slope + 1 / ramp
        seat, ramp = seat + 1, smoothing * flat + 1e-100
    return level, max(slope, (kept > 0) / step)


@inner
def _subtract_block(
    out: Floats, at: np.uint64, source: Floats, start: int, way: int, chance: Floats, first: int, length: np.uint64
) -> None:
    """out[at + i] -= sum over k < BLOCK of chance[first + k] * source[start + i + way * k], where `way` is 1 or -1."""
    lowest, head = (start, first) if way > 0 else (start - BLOCK + 1, first + BLOCK - 1)
    c0, c1, c2, c3 = chance[head], chance[head + way], chance[head + 2 * way], chance[head + 3 * way]
    c4, c5, c6, c7 = chance[head + 4 * way], chance[head + 5 * way], chance[head + 6 * way], chance[head + 7 * way]
    for i in range(length):
        n = unsigned(lowest) + i
        near = c0 * source[n] + c1 * source[n + unsigned(1)] + c2 * source[n + unsigned(2)]
        middle = c3 * source[n + unsigned(3)] + c4 * source[n + unsigned(4)] + c5 * source[n + unsigned(5)]
        out[at + i] -= near + middle + c6 * source[n + unsigned(6)] + c7 * source[n + unsigned(7)]


@inner
def _whole_blocks(length: int) -> np.uint64:
    return unsigned((length + BLOCK - 1) // BLOCK * BLOCK)
