"""The products that pay, sorted by market, and for each leg the part of each market that uses it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.choice.offers import Cabins, Offers
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.markets import Markets

EXACT = 1e-10  # as a width, in mean fares
LEAST_OUTSIDE = 1e-3  # where prices are only being sought, since they move too freely in a market with no rival


@dataclass(frozen=True, eq=False)
class Layout:
    """An entry is a leg of a product. A group is the entries of one leg and one market, which are adjacent."""

    markets: Markets
    product: Ints  # rows of the products table
    market: Ints  # by product, as are the next two
    fare: Floats
    mean: Floats  # 0 if it is not on sale
    mean_fare: Floats  # by market
    uses: sp.csr_array  # flights x products
    by_product: sp.csr_array  # the transpose
    entry_flight: Ints
    group_start: Ints  # and the end of the last

    @cached_property
    def entry_product(self) -> Ints:
        return self.uses.indices.astype(np.int64)

    @cached_property
    def group_market(self) -> Ints:
        return self.market[self.entry_product[self.group_start[:-1]]]

    def by_market(self, of_products: Floats) -> Floats:
        return np.bincount(self.market, of_products, len(self.mean_fare)).astype(float)

    def by_group(self, of_entries: Floats) -> Floats:
        total: Floats = np.add.reduceat(of_entries, self.group_start[:-1])
        return total

    def whole_markets(self, width: float) -> Offers:
        """`width` is in mean fares."""
        outside = np.maximum(self.markets.outside, LEAST_OUTSIDE * (width > EXACT))
        start = np.searchsorted(self.market, np.arange(len(outside) + 1))
        widths = width * self.mean_fare
        return Offers(start, self.mean, 0 * outside, outside, self.markets.attraction, widths)

    def groups(self, width: float) -> Offers:
        whole, at, mean = self.whole_markets(width), self.group_market, self.mean[self.entry_product]
        elsewhere = np.maximum(self.by_market(self.mean)[at] - self.by_group(mean), 0)
        return Offers(self.group_start, mean, elsewhere, whole.outside[at], whole.attraction[at], whole.width[at])

    def cabins(self, flight: Ints, seats: Floats) -> Cabins:
        first = np.searchsorted(self.group_start, self.uses.indptr)
        return Cabins(first[flight], first[flight + 1], seats.astype(float))


def lay_out(demand: Demand, markets: Markets) -> Layout:
    paying = np.flatnonzero(demand.paying > 0)
    product = paying[np.argsort(markets.of_product[paying], kind="stable")]
    market, fare, mean = markets.of_product[product], demand.fare[product], demand.mean[product]
    revenue, passengers = (np.bincount(market, total, len(markets.outside)) for total in (fare * mean, mean))
    mean_fare = np.divide(revenue, passengers, out=np.ones(len(revenue)), where=passengers > 0)
    uses = sp.csr_array(demand.uses[:, product]).sorted_indices()
    flight = np.repeat(np.arange(uses.shape[0]), np.diff(uses.indptr))
    opens = (np.diff(flight, prepend=-1) != 0) | (np.diff(market[uses.indices], prepend=-1) != 0)
    start = np.append(np.flatnonzero(opens), uses.nnz)
    return Layout(markets, product, market, fare, mean, mean_fare, uses, sp.csr_array(uses.T), flight, start)
