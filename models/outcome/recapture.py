"""Who is recaptured where. A product that sells less than its demand spills, and one that sells more recaptures."""

import numpy as np
import pandas as pd

from fleetplan.models.outcome.valuation import Valuation
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.markets import build_markets


def recapture_by_market(plan: Valuation, demand: Demand) -> pd.DataFrame:
    assert plan.sales is not None
    markets, beyond = build_markets(plan.scenario, demand), plan.sales.traffic - demand.paying
    by_product = {
        "demand": demand.paying,
        "passengers": plan.sales.traffic,
        "spill": (-beyond).clip(0),
        "recaptured": beyond.clip(0),
        "recaptured_revenue": beyond.clip(0) * demand.fare,
    }
    table = markets.names.assign(
        **{name: np.bincount(markets.of_product, values, len(markets.names)) for name, values in by_product.items()}
    )
    return table.sort_values("recaptured", ascending=False, kind="stable", ignore_index=True)
