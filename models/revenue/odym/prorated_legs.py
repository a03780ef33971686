"""The coefficients of the prorated leg revenue cut (thesis 5.24-5.27 and figure 5.10)."""

import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.leg_prices import FilledCabins
from fleetplan.models.revenue.odym.single_leg import revenues_by_fleet
from fleetplan.models.revenue.proration import fare_parts, price_elsewhere


def prorated_leg_revenues(demand: Demand, bid_prices: Floats, shares: sp.csr_array, seats: Floats) -> Floats:
    """Each leg's share of the fares that it carries with each fleet, while all other bid prices stand still.

    These are estimates, not bounds.
    """
    parts = fare_parts(demand, shares)

    def prorated_revenue(filled: FilledCabins) -> Floats:
        return filled.bids.total(parts[filled.bids.entry] * filled.traffic)

    fare, elsewhere = demand.fare[demand.uses.indices], price_elsewhere(demand, bid_prices)
    return revenues_by_fleet(demand, seats, prorated_revenue, fare, elsewhere, start=bid_prices).revenue
