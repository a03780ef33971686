"""What given seats earn, with no schedule and no fleets: the work of `fleetplan allocate`."""

import numpy as np
import pandas as pd

from fleetplan.models.common.clock import core_count
from fleetplan.models.outcome.record import Outcome
from fleetplan.models.outcome.seat_control import seat_control
from fleetplan.models.revenue.by_name import revenue_model
from fleetplan.models.revenue.confirmation import confirmed, width_warnings
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.proration import split_by
from fleetplan.models.settings import Settings, chosen_revenue
from fleetplan.models.verify.products import read_products


def allocate_given_seats(products: pd.DataFrame, flights: pd.DataFrame, settings: Settings) -> Outcome:
    """`flights` is flight_id, seats. They have no distances, so fares are prorated in equal parts."""
    demand, name = build_demand(products, flights["flight_id"], settings), chosen_revenue(settings, has_products=True)
    capacity = flights["seats"].to_numpy(float) * settings.max_load_factor
    shares = split_by(demand, np.ones(demand.uses.nnz))
    model = revenue_model(name, demand, shares, capacity.max(initial=0), core_count(settings.threads))
    sales = confirmed(model.value(capacity), read_products(products, flights["flight_id"], settings))
    tables = seat_control(products, flights[["flight_id", "seats"]], demand, model, sales)
    tables["bid_prices"]["passengers"] = demand.uses @ sales.traffic
    summary = {
        "revenue": sales.revenue,
        "bound": sales.bound,
        "gap": sales.gap,
        "passengers": float(sales.traffic.sum()),
        "spill": float(tables["allocations"]["spill"].sum()),
        "measure": name,
        "warnings": width_warnings(sales),
    }
    return Outcome(summary, tables)
