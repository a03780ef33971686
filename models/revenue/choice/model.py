"""Passenger choice behind the revenue-model interface."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.revenue.choice.layout import Layout
from fleetplan.models.revenue.choice.linear_forms import plain_form, split_form
from fleetplan.models.revenue.choice.prices import Priced, fitting_sales, priced_at, smoothed_prices
from fleetplan.models.revenue.choice.sales_lp import solve_sales
from fleetplan.models.revenue.choice.splitting import Split, cut_of, exact_split, leg_values
from fleetplan.models.revenue.interface import LinearSales, Sales
from fleetplan.models.verify.certificates import ChoiceCertificate

# Smoothing, in mean fares: from cold; for a search, which needs only to rank plans; and before the exact LP.
COLD_WIDTH, SEARCH_WIDTH, FINE_WIDTHS = 0.15, 0.03, (0.008, 0.002)
SETTLED = 2e-8  # of revenue: at the first two widths, a step that gains less is the last
MOST_SPLIT_ENTRIES = 150_000  # legs of products; beyond this the tighter LP takes many minutes
TINY = 500  # products, up to which the exact LP is the quickest


@dataclass(frozen=True, eq=False)
class ChoiceRevenue:
    layout: Layout

    def closing(self, closed: Bools) -> "ChoiceRevenue":
        return ChoiceRevenue(replace(self.layout, mean=self.layout.mean * ~closed[self.layout.product]))

    def value(self, capacity: Floats, start: Sales | None = None, floor: float | None = None) -> Sales:
        layout = self._flown(capacity)
        if len(layout.fare) <= TINY:
            sales, priced = solve_sales(layout, capacity, priced_at(layout, capacity, 0 * capacity), np.inf)
        elif floor is None:
            prices = self.quick_prices(capacity, start).bid_prices
            for width in FINE_WIDTHS:
                prices = smoothed_prices(layout, capacity, prices, width)
            sales, priced = solve_sales(layout, capacity, priced_at(layout, capacity, prices), 2 * FINE_WIDTHS[-1])
        else:
            smooth = self.quick_prices(capacity, start, floor)
            sales, priced = (
                fitting_sales(layout, capacity, smooth.sales),
                priced_at(layout, capacity, smooth.bid_prices),
            )
        priced = self._with_empty_flights_priced(capacity, priced)
        traffic = np.bincount(layout.product, sales, len(layout.markets.of_product)).astype(float)
        revenue = float((layout.fare * sales).sum())
        split, certificate = exact_split(self.layout, priced).packed(), ChoiceCertificate(traffic, priced.bid_prices)
        return Sales(
            revenue, max(priced.bound, revenue), capacity, priced.bid_prices, traffic, traffic, split, certificate
        )

    def quick_prices(self, capacity: Floats, start: Sales | None = None, floor: float = -np.inf) -> Priced:
        layout = self._flown(capacity)
        prices = start.bid_prices if start else smoothed_prices(layout, capacity, 0 * capacity, COLD_WIDTH, SETTLED)
        return priced_at(
            layout, capacity, smoothed_prices(layout, capacity, prices, SEARCH_WIDTH, SETTLED, floor), SEARCH_WIDTH
        )

    def cut(self, split: Floats, seats: Floats) -> tuple[Floats, float]:
        return cut_of(self.layout, Split.unpacked(self.layout, split), seats)

    def linear_forms(self, seats: Floats) -> Iterator[LinearSales]:
        yield plain_form(self.layout, seats)
        if self.layout.uses.nnz <= MOST_SPLIT_ENTRIES:
            yield split_form(self.layout, seats)

    def displacement(self, sales: Sales, seats: Floats, shares: sp.csr_array | None = None) -> Floats:
        """The rest of each market keeps its offer and its margins, and so takes up what the leg spills."""
        layout, at, product = self.layout, self.layout.group_market, self.layout.entry_product
        priced = priced_at(layout, sales.capacity, sales.bid_prices, SEARCH_WIDTH)
        margin = layout.fare - layout.by_product @ sales.bid_prices
        offered = priced.sales / priced.scale[layout.market] * (layout.by_product @ (sales.capacity == 0) == 0)
        demand, earned = (layout.by_market(of)[at] - layout.by_group(of[product]) for of in (offered, offered * margin))
        groups = layout.groups(SEARCH_WIDTH)
        groups = groups._replace(elsewhere=0 * demand, outside=groups.outside + groups.attraction * demand.clip(0))
        return leg_values(layout, groups, margin[product] + sales.bid_prices[layout.entry_flight], -earned, seats)[0]

    def protection_levels(self, sales: Sales) -> None:
        return None

    def _flown(self, capacity: Floats) -> Layout:
        return replace(self.layout, mean=self.layout.mean * (self.layout.by_product @ (capacity == 0) == 0))

    def _with_empty_flights_priced(self, capacity: Floats, priced: Priced) -> Priced:
        """A flight without seats gets the worth of its first one, which shuts out all its products."""
        layout, is_empty = self.layout, capacity == 0
        if not is_empty.any():
            return priced
        prices = np.where(is_empty, 0.0, priced.bid_prices)
        excess = (layout.fare - layout.by_product @ prices - priced.spent_elsewhere[layout.market]) * (layout.mean > 0)
        each = excess / np.maximum(layout.by_product @ is_empty, 1)
        at = np.flatnonzero(is_empty[layout.entry_flight])
        np.maximum.at(prices, layout.entry_flight[at], each[layout.entry_product[at]])
        return priced_at(layout, capacity, prices)
