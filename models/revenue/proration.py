"""Ways to split each product's fare among its legs.

A split is a matrix like `Demand.uses` whose columns each sum to 1.
"""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.settings import Proration


def fare_shares(demand: Demand, flights: pd.DataFrame, proration: Proration) -> sp.csr_array:
    """Shares by local fares (straight-rate), by distance or else block time (mileage), or equal (segment)."""
    if proration == "segment":
        return split_by(demand, np.ones(demand.uses.nnz))
    has_distances = flights["distance_km"].notna().all()
    length = flights["distance_km" if has_distances else "block_minutes"].to_numpy(float)
    if proration == "mileage":
        return split_by(demand, on_entries(demand, length))
    local_fare = _local_fares(demand)
    lacks_local_fare = demand.uses.T @ (local_fare == 0) > 0
    weights = np.where(
        lacks_local_fare[demand.uses.indices], on_entries(demand, length), on_entries(demand, local_fare)
    )
    return split_by(demand, weights)


def bid_price_shares(demand: Demand, bid_prices: Floats) -> sp.csr_array:
    """Shares in proportion to bid prices: the split at which each leg alone would choose the network's allocation."""
    # Prices this far below the fare are the solver's dust, and equal shares serve other plans better than their ratio.
    return split_by(demand, on_entries(demand, bid_prices) + 1e-8 * demand.fare[demand.uses.indices])


def fare_parts(demand: Demand, shares: sp.csr_array) -> Floats:
    """For each entry of `demand.uses`, the money that goes to that leg."""
    uses = demand.uses
    if np.array_equal(shares.indptr, uses.indptr) and np.array_equal(shares.indices, uses.indices):
        share = shares.data
    else:  # sparse arithmetic, such as averaging two splits, drops zeros and reorders entries
        share = shares.sorted_indices()[uses.nonzero()]
    return np.asarray(share * demand.fare[uses.indices])


def price_elsewhere(demand: Demand, bid_prices: Floats) -> Floats:
    """For each entry of `demand.uses`, the bid prices of the product's other legs."""
    price: Floats = demand.uses.T @ bid_prices
    return np.maximum(price[demand.uses.indices] - on_entries(demand, bid_prices), 0.0)


def on_entries(demand: Demand, of_flights: Floats) -> Floats:
    """A value for each flight, repeated for each stored entry of `demand.uses`."""
    return np.repeat(of_flights, np.diff(demand.uses.indptr))


def split_by(demand: Demand, weights: Floats) -> sp.csr_array:
    """Shares in proportion to a weight for each entry of `demand.uses`; equal where a product's weights are all 0."""
    uses, product = demand.uses, demand.uses.indices
    weights = np.where(np.bincount(product, weights)[product] > 0, weights, 1.0)
    return sp.csr_array((weights / np.bincount(product, weights)[product], product, uses.indptr), shape=uses.shape)


def _local_fares(demand: Demand) -> Floats:
    """Each flight's demand-weighted fare among paying one-leg products, or 0 where it has none."""
    passengers = demand.mean * (demand.uses.sum(axis=0) == 1) * (demand.fare > 0)
    total = demand.uses @ passengers
    return np.asarray(demand.uses @ (passengers * demand.fare) / np.where(total > 0, total, 1.0))
