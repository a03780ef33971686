"""Leg revenues net of what connecting passengers displace on their other legs."""

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.single_leg import dual_revenue, revenues_by_fleet
from fleetplan.models.revenue.proration import price_elsewhere


def displacement_revenues(demand: Demand, bid_prices: Floats, seats: Floats) -> Floats:
    """Each leg's best revenue, flights x fleets, when a product pays its fare less its other legs' bid prices.

    Differences between fleets estimate what changing that one flight does to network revenue. The sum over flights
    means nothing, since it counts a connecting passenger's margin on every leg.
    """
    net_fare = demand.fare[demand.uses.indices] - price_elsewhere(demand, bid_prices)
    return revenues_by_fleet(demand, seats, dual_revenue, net_fare, start=bid_prices).revenue
