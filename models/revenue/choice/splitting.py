"""The cut: a Lagrangian decomposition of the sales LP into its markets and its legs.

Each leg gets its own copy of the sales and of y in every market that uses it, and must keep that market's rules with
its own seats. A leg is paid a part of each fare, and pays a fee for its y. The market keeps the rest of each fare
and the fees. The payments cancel at any real sales, so for any parts and fees the sum of the best values is a bound.
Only the legs' values depend on the plan.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.choice.layout import EXACT, LEAST_OUTSIDE, Layout
from fleetplan.models.revenue.choice.offers import NO_SEATS, Offers, fill_cabins, sell_cabins, sell_markets
from fleetplan.models.revenue.choice.prices import Priced


@dataclass(frozen=True)
class Fitting:
    """Widths are in mean fares. A wide one converges sooner, and a narrow one to a lower cut."""

    first_width: float = 0.15
    narrowing: float = 0.85  # in each round
    least_width: float = 0.02
    work: float = 4e6  # entries times steps in a round: about a second
    steps: tuple[int, int] = (20, 80)


FITTING = Fitting()


@dataclass(frozen=True, eq=False)
class Split:
    parts: Floats  # by entry
    fees: Floats  # by group
    width: float  # for the next round of fitting

    def packed(self) -> Floats:
        return np.concatenate([self.parts, self.fees, [self.width]])

    @classmethod
    def unpacked(cls, layout: Layout, packed: Floats) -> "Split":
        return cls(packed[: layout.uses.nnz], packed[layout.uses.nnz : -1], float(packed[-1]))


def exact_split(layout: Layout, priced: Priced) -> Split:
    """Each leg gets its bid price and a share of the excess, and pays back what it gains by that as the fee.

    Every copy then makes the same offer as the market does, so the cut at the priced plan is its bound.
    """
    product, price = layout.entry_product, priced.bid_prices[layout.entry_flight]
    weight = price + 1e-3 * layout.fare[product]
    excess = priced.excess[product] * weight / np.bincount(product, weight)[product]
    return Split(price + excess, layout.by_group(layout.mean[product] * excess.clip(0)), FITTING.first_width)


def leg_values(layout: Layout, offers: Offers, parts: Floats, fees: Floats, seats: Floats) -> tuple[Floats, Floats]:
    """Flights x fleets: what each leg earns beyond what it would with no seats; and by flight, that."""
    table = np.column_stack([seats, np.zeros(len(seats))])
    cabins, cabin = np.unique(np.arange(len(table))[:, None] + 1j * table, return_inverse=True)
    values, _ = fill_cabins(offers, layout.cabins(cabins.real.astype(np.int64), cabins.imag), parts, -fees, 1e-8)
    by_fleet = values[cabin].reshape(table.shape)
    return by_fleet[:, :-1] - by_fleet[:, -1:], by_fleet[:, -1]


def cut_of(layout: Layout, split: Split, seats: Floats) -> tuple[Floats, float]:
    fees = np.where(layout.markets.outside[layout.group_market] > 0, split.fees, 0.0)  # else y has no limit
    by_fleet, unflown = leg_values(layout, layout.groups(EXACT), split.parts, fees, seats)
    value = np.zeros(len(layout.mean_fare))
    _sell_markets(layout, layout.whole_markets(EXACT), split.parts, fees, value)
    return by_fleet, float(value.sum() + unflown.sum())


def fitted(layout: Layout, split: Split, weights: Floats, seats: Floats) -> Split:
    """L-BFGS on the smoothed cut at the fractional plan `weights`, over parts, fees and the cabins' bid prices."""
    weights = np.column_stack([weights, (1 - weights.sum(axis=1)).clip(0)])
    flight, fleet = np.nonzero(weights > 1e-6)
    weight, cabins = weights[flight, fleet], layout.cabins(flight, np.pad(seats, ((0, 0), (0, 1)))[flight, fleet])
    markets, groups, is_flown = layout.whole_markets(split.width), layout.groups(split.width), cabins.seats > 0
    price_width = split.width * layout.mean_fare.mean() / 4
    _, prices = fill_cabins(groups, cabins, split.parts, -split.fees, 1e-5)
    start = np.concatenate([split.parts, split.fees, np.where(is_flown, prices, 0)])
    # In these units the curvature is about the same for every variable.
    has_fee = (groups.attraction > 0) & (groups.outside > LEAST_OUTSIDE)
    unit = np.sqrt(
        np.concatenate(
            [
                markets.width[layout.market[layout.entry_product]] / (groups.mean + 1e-3),
                np.divide(groups.width / 4, groups.attraction, out=np.zeros(len(has_fee)), where=has_fee),
                is_flown * 4 * price_width / (weight * (cabins.seats + 1)),
            ]
        )
    )
    ends, by_market, by_group = np.cumsum([len(split.parts), len(split.fees)]), 0 * markets.width, 0 * groups.width

    def cut(step: Floats) -> tuple[float, Floats]:
        parts, fees, price = np.split(start + unit * step, ends)
        sales, scale = _sell_markets(layout, markets, parts, fees, by_market)
        value, load, leg_sales, leg_scale = sell_cabins(
            groups, cabins, parts, -fees, np.where(is_flown, price, NO_SEATS), weight, by_group
        )
        filled = (price / price_width + 1).clip(0, 1)  # a price below 0 earns nothing for the seats
        value += cabins.seats * filled * (price + price_width - filled * price_width / 2)
        slopes = leg_sales - sales[layout.entry_product], scale[layout.group_market] - leg_scale
        slope = np.concatenate([*slopes, weight * (cabins.seats * filled - load)])
        return float(by_market.sum() + (weight * value).sum()), unit * slope

    steps = int(np.clip(FITTING.work / max(len(split.parts), 1), *FITTING.steps))
    found = minimize(cut, 0 * start, jac=True, method="L-BFGS-B", options={"maxiter": steps, "maxcor": 4, "ftol": 0})
    parts, fees, _ = np.split(start + unit * found.x, ends)
    return Split(parts, fees, max(FITTING.narrowing * split.width, FITTING.least_width))


def _sell_markets(layout: Layout, markets: Offers, parts: Floats, fees: Floats, value: Floats) -> tuple[Floats, Floats]:
    kept = layout.fare - np.bincount(layout.entry_product, parts, len(layout.fare))
    return sell_markets(markets, kept, np.bincount(layout.group_market, fees, len(value)).astype(float), value)
