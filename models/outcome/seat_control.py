"""The tables that a revenue manager reads: who is carried, at what bid prices, behind which protection levels."""

import numpy as np
import pandas as pd

from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.interface import RevenueModel, Sales


def seat_control(
    products: pd.DataFrame, flights: pd.DataFrame, demand: Demand, model: RevenueModel, sales: Sales
) -> dict[str, pd.DataFrame]:
    """`flights` begins with flight_id, and its columns are kept in the table of bid prices."""
    tables = {
        "bid_prices": flights.assign(bid_price=sales.bid_prices, seats_allocated=demand.uses @ sales.seats),
        "allocations": products[["product_id", "legs", "fare", "demand_mean"]].assign(
            demand_std=demand.std,
            seats=sales.seats,
            passengers=sales.traffic,
            spill=np.maximum(demand.mean - sales.traffic, 0),
            revenue=demand.fare * sales.traffic,
            bid_price=demand.uses.T @ sales.bid_prices,
        ),
    }
    if (levels := model.protection_levels(sales)) is not None:
        levels = levels.sort_values(["flight", "fare_part"], ascending=[True, False], ignore_index=True)
        flight, product = levels.pop("flight").to_numpy(), levels.pop("product").to_numpy()
        tables["protection_levels"] = levels.assign(
            flight_id=flights["flight_id"].array[flight],
            product_id=products["product_id"].array[product],
            fare=demand.fare[product],
            booking_limit=np.maximum(sales.capacity[flight] - levels["protected_seats"], 0),
        )
    return tables
