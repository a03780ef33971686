"""The cut: a Lagrangian decomposition of the sales LP into its markets and its legs.

Each leg gets its own copy of the sales and of y in every market that uses it, and must keep that market's rules with
its own seats. A leg is paid a part of each fare, and pays a fee for its y. The market keeps the rest of each fare
and the fees. The payments cancel at any real sales, so for any parts and fees the sum of the best values is a bound.
Only the legs' values depend on the plan.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.choice.layout import EXACT, Layout
from fleetplan.models.revenue.choice.offers import Offers, fill_cabins, sell_markets
from fleetplan.models.revenue.choice.prices import Priced


@dataclass(frozen=True, eq=False)
class Split:
    parts: Floats  # by entry
    fees: Floats  # by group

    def packed(self) -> Floats:
        return np.concatenate([self.parts, self.fees])

    @classmethod
    def unpacked(cls, layout: Layout, packed: Floats) -> "Split":
        return cls(packed[: layout.uses.nnz], packed[layout.uses.nnz :])


def exact_split(layout: Layout, priced: Priced) -> Split:
    """Each leg gets its bid price and a share of the excess, and pays back what it gains by that as the fee.

    Every copy then makes the same offer as the market does, so the cut at the priced plan is its bound.
    """
    product, price = layout.entry_product, priced.bid_prices[layout.entry_flight]
    weight = price + 1e-3 * layout.fare[product]
    excess = priced.excess[product] * weight / np.bincount(product, weight)[product]
    return Split(price + excess, layout.by_group(layout.mean[product] * excess.clip(0)))


def leg_values(layout: Layout, offers: Offers, parts: Floats, fees: Floats, seats: Floats) -> tuple[Floats, Floats]:
    """Flights x fleets: what each leg earns beyond what it would with no seats; and by flight, that."""
    table = np.column_stack([seats, np.zeros(len(seats))])
    cabins, cabin = np.unique(np.arange(len(table))[:, None] + 1j * table, return_inverse=True)
    values = fill_cabins(offers, layout.cabins(cabins.real.astype(np.int64), cabins.imag), parts, -fees)
    by_fleet = values[cabin].reshape(table.shape)
    return by_fleet[:, :-1] - by_fleet[:, -1:], by_fleet[:, -1]


def cut_of(layout: Layout, split: Split, seats: Floats) -> tuple[Floats, float]:
    fees = np.where(layout.markets.outside[layout.group_market] > 0, split.fees, 0.0)  # else y has no limit
    by_fleet, unflown = leg_values(layout, layout.groups(EXACT), split.parts, fees, seats)
    value = np.zeros(len(layout.mean_fare))
    kept = layout.fare - np.bincount(layout.entry_product, split.parts, len(layout.fare))
    sell_markets(
        layout.whole_markets(EXACT), kept, np.bincount(layout.group_market, fees, len(value)).astype(float), value
    )
    return by_fleet, float(value.sum() + unflown.sum())
