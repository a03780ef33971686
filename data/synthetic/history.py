"""A year of bookings, cut off by booking limits as an airline's own records are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.products import DEMAND_CV
from fleetplan.models.revenue.unconstraining.estimates import apply_estimates, estimate_demand
from fleetplan.models.scenario import Scenario, clean_table

DATES = pd.date_range("2025-01-06", periods=52, freq="7D").strftime("%Y-%m-%d")


def with_history(scenario: Scenario, count: int, rng: np.random.Generator) -> Scenario:
    """Bookings, and the forecasts that they imply, so that a tool which ignores bookings sees the same demand."""
    if count == 0:
        return scenario
    bookings = draw_bookings(scenario.products, count, rng)
    estimates = estimate_demand(bookings, scenario.settings.unconstrain_method, scenario.products)
    return replace(scenario, bookings=bookings, products=apply_estimates(scenario.products, estimates).round(6))


def draw_bookings(products: pd.DataFrame, count: int, rng: np.random.Generator) -> pd.DataFrame:
    """History for `count` products, large ones being the likelier. About 40% of dates reach their limit."""
    luck = products["demand_mean"].to_numpy() ** 2 / rng.exponential(size=len(products))
    booked = products.iloc[np.sort(np.argsort(-luck, kind="stable")[:count])]
    mean, std = (booked[column].to_numpy()[:, None] for column in ("demand_mean", "demand_std"))
    size = (len(booked), len(DATES))
    demand = rng.poisson(mean * rng.gamma(DEMAND_CV**-2, DEMAND_CV**2, size))
    limit = np.maximum(np.round(mean + 0.4 + std * rng.normal(0.15, 0.5, size)), 1)
    table = {
        "product_id": booked["product_id"].repeat(len(DATES)).to_numpy(),
        "date": np.tile(DATES, len(booked)),
        "bookings": np.minimum(demand, limit).ravel(),
        "limit": limit.ravel(),
    }
    return clean_table("bookings", pd.DataFrame(table))
