"""The compiled loops: the best products to offer in a market, at given margins.

With demands v, margins m, and a and b for a market's `outside` and `attraction`, the most that it can earn,

    max  sum of m s + bonus * y    subject to  0 <= s <= v y,  b * sum of s + a y = 1,

is the root V of  sum of v * max(m - b V, 0) + bonus - a V = 0. So a product is on sale if its margin exceeds b V, which
is what its passengers would spend on the others. `width` rounds off the corner of max(., 0) from above, which makes the
value smooth and never too low.
"""

from typing import NamedTuple

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.jit import compiled, inner

MOST_STEPS = 60
TOLERANCE = 1e-8  # of a cabin's value
NO_SEATS = 1e30  # as a bid price


class Offers(NamedTuple):
    """Sets of products that are offered together: those of a market, or those of a market that use one leg."""

    start: Ints  # by set, and the end of the last
    mean: Floats  # by member
    elsewhere: Floats  # by set, as are the rest: the market's other demand, whose margin counts as 0
    outside: Floats
    attraction: Floats
    width: Floats


@inner
def _ramp(excess: float, width: float) -> tuple[float, float]:
    slope = min(max(excess / width + 0.5, 0.0), 1.0)
    return slope * (excess + width / 2 - slope * width / 2), slope


@inner
def _best_offer(
    offers: Offers, at: int, margin: Floats, price: float, bonus: float, value: float, sales: Floats
) -> tuple[float, float]:
    """Newton's method from `value`. Returns the value and y, and writes the members' sales."""
    first, end, mean = np.uint64(offers.start[at]), np.uint64(offers.start[at + 1]), offers.mean
    a, b, width, scale = offers.outside[at], offers.attraction[at], offers.width[at], 0.0
    for _ in range(MOST_STEPS):
        gain, offered = _ramp(-b * value, width)
        gain, offered, threshold = gain * offers.elsewhere[at], offered * offers.elsewhere[at], price + b * value
        for member in range(first, end):
            excess, share = _ramp(margin[member] - threshold, width)
            sales[member] = mean[member] * share
            gain, offered = gain + mean[member] * excess, offered + mean[member] * share
        if a + b * offered <= 0:
            break
        scale = 1 / (a + b * offered)
        step = (gain + bonus - a * value) * scale
        value += step
        if abs(b * step) <= 1e-4 * width + 1e-13 * abs(b * value):
            break
    for member in range(first, end):
        sales[member] *= scale
    return value, scale


@compiled
def sell_markets(offers: Offers, margin: Floats, bonus: Floats, value: Floats) -> tuple[Floats, Floats]:
    """Sales by product and y by market. `value` holds a first guess, and then the answer."""
    sales, scale = np.zeros(len(margin)), np.zeros(len(bonus))
    for at in range(len(bonus)):
        value[at], scale[at] = _best_offer(offers, at, margin, 0.0, bonus[at], value[at], sales)
    return sales, scale


class Cabins(NamedTuple):
    """Flights, each with a number of seats."""

    first_set: Ints
    end_set: Ints
    seats: Floats


@inner
def _at_price(
    offers: Offers, cabins: Cabins, cabin: int, margin: Floats, bonus: Floats, price: float, sales: Floats
) -> tuple[float, float]:
    """The cabin's Lagrangian, and its slope in the price. At NO_SEATS, the value of selling nothing."""
    value, slope = price * cabins.seats[cabin] * (price < NO_SEATS), cabins.seats[cabin]
    for at in range(cabins.first_set[cabin], cabins.end_set[cabin]):
        value += _best_offer(offers, at, margin, price, bonus[at], 0.0, sales)[0]
        for member in range(offers.start[at], offers.start[at + 1]):
            slope -= sales[member]
    return value, slope


@compiled
def fill_cabins(offers: Offers, cabins: Cabins, margin: Floats, bonus: Floats) -> Floats:
    """The most that each cabin earns alone, from the dual side, by cutting planes in its bid price."""
    best, sales = np.zeros(len(cabins.seats)), np.zeros(len(margin))
    for cabin in range(len(best)):
        low, price = 0.0, NO_SEATS * (cabins.seats[cabin] == 0)
        low_value, low_slope = _at_price(offers, cabins, cabin, margin, bonus, price, sales)
        best[cabin] = low_value
        if low_slope >= 0:
            continue
        # Whatever the price, the value is at least that of selling nothing, plus the seats at that price.
        empty = _at_price(offers, cabins, cabin, margin, bonus, NO_SEATS, sales)
        high, high_value, high_slope = 0.0, empty[0], cabins.seats[cabin]
        for _ in range(MOST_STEPS):
            price = (high_value - low_value + low_slope * low - high_slope * high) / (low_slope - high_slope)
            if price < 0 or best[cabin] - (low_value + low_slope * (price - low)) <= TOLERANCE * (1 + abs(best[cabin])):
                break
            value, slope = _at_price(offers, cabins, cabin, margin, bonus, price, sales)
            best[cabin] = min(best[cabin], value)
            if slope < 0:
                low, low_value, low_slope = price, value, slope
            else:
                high, high_value, high_slope = price, value, slope
    return best
