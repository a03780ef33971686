"""The sales LP solved exactly, by sifting: only the products near the margin have variables of their own."""

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import membership
from fleetplan.models.errors import SolverError
from fleetplan.models.lp.highs import load, run
from fleetplan.models.lp.program import Lp
from fleetplan.models.lp.solving import is_small
from fleetplan.models.revenue.choice.layout import Layout
from fleetplan.models.revenue.choice.prices import Priced, fitting_sales, priced_at

MOST_ROUNDS = 4
CLOSE_ENOUGH = 1e-6  # of revenue


def solve_sales(layout: Layout, capacity: Floats, near: Priced, margin: float) -> tuple[Floats, Priced]:
    """The best sales, and the prices that prove it. Products within `margin` mean fares at `near` start free."""
    is_free = (abs(near.excess) <= margin * layout.mean_fare[layout.market]) & (layout.mean > 0)
    is_open, best = near.excess > 0, near
    if not layout.mean.any():
        return layout.mean, near
    for _ in range(MOST_ROUNDS):
        sales, bid_prices = _solve_part(layout, capacity, is_free, is_open & ~is_free)
        found = priced_at(layout, capacity, bid_prices)
        best = min(best, found, key=lambda priced: priced.bound)
        is_misplaced = (
            ~is_free & (layout.mean > 0) & (np.where(is_open, -found.excess, found.excess) > -1e-7 * layout.fare)
        )
        if best.bound - (layout.fare * sales).sum() <= CLOSE_ENOUGH * best.bound or not is_misplaced.any():
            break
        is_free |= is_misplaced
    return sales, best


def _solve_part(layout: Layout, capacity: Floats, is_free: Bools, is_open: Bools) -> tuple[Floats, Floats]:
    """The variables are the free products' sales and each market's y. An open product sells its mean times y."""
    markets, free = layout.markets, np.flatnonzero(is_free)
    in_market = membership(layout.market, len(markets.outside))
    at_most = sp.csr_array(in_market.T * layout.mean[:, None])
    sold = sp.hstack([membership(free, len(is_free)), at_most * is_open[:, None]], format="csr")
    scale = sp.hstack(
        [sp.csr_array((len(markets.outside), len(free))), sp.eye_array(len(markets.outside))], format="csr"
    )
    # Each market's row is in passengers, so that the solver's tolerance is too.
    size = np.maximum(layout.by_market(layout.mean), 1)
    rows = [
        (layout.uses @ sold, capacity),
        (in_market @ sold * (size * markets.attraction)[:, None] + scale * (size * markets.outside)[:, None], size),
        (sold[free] - at_most[free] @ scale, np.zeros(len(free))),
    ]
    lp = Lp.over(layout.fare @ sold, np.full(sold.shape[1], np.inf), np.zeros(sold.shape[1], dtype=bool))
    for matrix, side in rows:
        lp = lp.with_rows(sp.csr_array(matrix), np.full(len(side), -np.inf), side)
    answer = run(load(lp, integer=False, options={"solver": "choose" if is_small(lp) else "ipm"}), Clock.start(np.inf))
    if answer.values is None or answer.duals is None:
        raise SolverError("HiGHS could not solve the sales LP. Look for fares or demands of an absurd size.")
    sales = _within_markets(layout, sold @ answer.values.clip(0), scale @ answer.values.clip(0))
    return fitting_sales(layout, capacity, sales), answer.duals[: len(capacity)].clip(0)


def _within_markets(layout: Layout, sales: Floats, scale: Floats) -> Floats:
    """Without what the solver's tolerance lets through."""
    sales = np.minimum(sales, layout.mean * scale[layout.market])
    used = layout.markets.attraction * layout.by_market(sales) + layout.markets.outside * scale
    return np.asarray(sales / np.maximum(used, 1)[layout.market])
