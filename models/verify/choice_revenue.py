"""Both sides of a plan's revenue under passenger choice, from a certificate.

In a market of size M, with the airline's demand V and recapture t, sales s must keep, for some y,
s <= mean * y  and  t * sum of s + (M - t V) * y <= M.
"""

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.verify.certificates import ChoiceCertificate
from fleetplan.models.verify.products import Products

ROUNDING = 1e-9
HALVINGS = 50


def both_sides(products: Products, capacity: Floats, certificate: ChoiceCertificate) -> tuple[float, float]:
    """Sales on an overfull flight, or in a market whose rules they break, earn nothing."""
    markets = products.markets
    assert markets is not None
    market, count = markets.of_product, len(markets.size)
    lost = markets.size - markets.recapture * markets.own

    sales = np.where(products.mean > 0, np.maximum(certificate.sales, 0), 0)
    load = np.bincount(products.leg_flight, sales[products.leg_product], len(capacity))
    sales[products.leg_product[(load > capacity * (1 + ROUNDING))[products.leg_flight]]] = 0
    scale = np.zeros(count)
    np.maximum.at(scale, market, sales / np.maximum(products.mean, 1e-300))
    fits = markets.recapture * np.bincount(market, sales, count) + lost * scale <= markets.size * (1 + ROUNDING)
    least = (products.fare * sales * fits[market]).sum()

    # The dual of a market's last row is feasible if  lost * dual >= sum of mean * max(margin - t * dual, 0).
    bid_prices = np.maximum(certificate.bid_prices, 0)
    margin = products.fare - np.bincount(products.leg_product, bid_prices[products.leg_flight], len(market))
    low, high = np.zeros(count), np.full(count, products.fare.max(initial=0))
    for _ in range(HALVINGS):
        dual = (low + high) / 2
        gain = products.mean * np.maximum(margin - (markets.recapture * dual)[market], 0)
        is_feasible = lost.clip(0) * dual >= np.bincount(market, gain, count)
        low, high = np.where(is_feasible, low, dual), np.where(is_feasible, dual, high)
    return float(least), float((markets.size * high).sum() + (bid_prices * capacity).sum())
