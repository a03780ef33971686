"""The sales LP by its dual:  min over bid prices >= 0  of  seats @ prices + each market's best offer at them."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, OptimizeResult, minimize

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.choice.layout import EXACT, Layout
from fleetplan.models.revenue.choice.offers import sell_markets

MOST_STEPS = 400


@dataclass(frozen=True, eq=False)
class Priced:
    """The markets' best offers at some bid prices."""

    bid_prices: Floats
    bound: float  # on revenue
    sales: Floats  # by product; they may not fit the seats
    excess: Floats  # by product: its fare, less its bid prices and what its passengers would spend on other products
    spent_elsewhere: Floats  # by market: that amount
    scale: Floats  # by market: y, the sales of a product on sale over its mean demand


def priced_at(layout: Layout, capacity: Floats, bid_prices: Floats, width: float = EXACT) -> Priced:
    offers, margin = layout.whole_markets(width), layout.fare - layout.by_product @ bid_prices
    value = np.zeros(len(offers.outside))
    sales, scale = sell_markets(offers, margin, 0 * value, value)
    spent, bound = offers.attraction * value, float(value.sum() + (capacity * bid_prices).sum())
    return Priced(bid_prices, bound, sales, margin - spent[layout.market], spent, scale)


def smoothed_prices(
    layout: Layout, capacity: Floats, start: Floats, width: float, settled: float = 0.0, floor: float = -np.inf
) -> Floats:
    """L-BFGS on the smoothed dual. It stops when a step gains less than the share `settled`.

    It also stops below `floor`, since the true value is lower still.
    """
    offers = layout.whole_markets(width)
    value, no_bonus = np.zeros(len(offers.outside)), np.zeros(len(offers.outside))
    # In these units the curvature is about the same for every flight.
    unit = 1 / np.sqrt(layout.uses @ (layout.mean / layout.mean_fare[layout.market]) + 1e-2 / layout.mean_fare.max())

    def dual(scaled: Floats) -> tuple[float, Floats]:
        prices = unit * scaled
        sales, _ = sell_markets(offers, layout.fare - layout.by_product @ prices, no_bonus, value)
        return float(value.sum() + (capacity * prices).sum()), unit * (capacity - layout.uses @ sales)

    def stop_below_floor(intermediate_result: OptimizeResult) -> None:
        if intermediate_result.fun < floor:
            raise StopIteration

    found = minimize(
        dual,
        start / unit,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(0, np.inf),
        callback=stop_below_floor,
        options={"maxiter": MOST_STEPS, "ftol": settled, "maxcor": 6},
    )
    return np.asarray(unit * found.x)


def fitting_sales(layout: Layout, capacity: Floats, sales: Floats) -> Floats:
    """Each product's sales, cut in proportion to its most oversold leg. Selling less breaks no rule of a market."""
    load, legs = layout.uses @ sales, layout.by_product
    fits = np.divide(capacity, load, out=np.ones(len(load)), where=load > capacity)
    return np.asarray(sales * np.minimum.reduceat(fits[legs.indices], legs.indptr[:-1]) * (1 - 1e-12))
