"""From the `revenue` setting to its model."""

import scipy.sparse as sp

from fleetplan.models.common.clock import core_count
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.interface import RevenueModel
from fleetplan.models.revenue.markets import build_markets
from fleetplan.models.revenue.odym.model import Odym
from fleetplan.models.revenue.proration import fare_parts, fare_shares
from fleetplan.models.scenario import Scenario


def revenue_model(name: str, demand: Demand, shares: sp.csr_array, most_seats: float, cores: int) -> RevenueModel:
    """`shares` prorate the fares, which tells how early each product books. No plan has more than `most_seats`."""
    if name == "network":
        return Odym(demand)
    from fleetplan.models.revenue.nested.booking_order import Batching, booking_order
    from fleetplan.models.revenue.nested.model import NestedRevenue  # numba is slow to import

    batches = booking_order(demand, fare_parts(demand, shares), Batching())
    return NestedRevenue(demand, batches, most_seats, cores)


def revenue_model_of(scenario: Scenario, demand: Demand, name: str) -> RevenueModel:
    settings = scenario.settings
    if name == "choice":
        from fleetplan.models.revenue.choice.layout import lay_out  # numba is slow to import
        from fleetplan.models.revenue.choice.model import ChoiceRevenue

        return ChoiceRevenue(lay_out(demand, build_markets(scenario, demand)))
    shares = fare_shares(demand, scenario.flights, settings.proration)
    most_seats = scenario.fleets["seats"].max() * settings.max_load_factor
    return revenue_model(name, demand, shares, most_seats, core_count(settings.threads))
