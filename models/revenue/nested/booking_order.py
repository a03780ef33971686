"""The order in which demand asks for seats. It is fixed before planning, and is the same on every leg."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints, ranges
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.simulation.requests import lateness


@dataclass(frozen=True)
class Batching:
    """Real arrivals overlap, so a product asks in several batches, spread over its booking curve."""

    passengers: float = 4.0  # in a batch, at most, unless that would make too many
    most_batches: int = 6  # of one product


@dataclass(frozen=True, eq=False)
class Batches:
    """Independent parts of the products' demand, in booking order. Their means and variances sum to the product's."""

    product: Ints
    mean: Floats
    variance: Floats


def booking_order(demand: Demand, leg_fare: Floats, batching: Batching) -> Batches:
    """Batch k of K asks when (k + 1/2) / K of the product's requests would have come in the booking simulation.

    `leg_fare` is the prorated fare for each entry of `demand.uses`: the cheap on their legs book early.
    """
    paying = demand.paying
    power = lateness(Demand(demand.uses, demand.fare, paying, demand.std), leg_fare)
    # Steady demand is split no further than its variance allows, since whole passengers add variance of their own.
    wanted = np.ceil(np.minimum(demand.mean, demand.std**2) / batching.passengers - 1e-9)
    count = np.clip(wanted, 1, batching.most_batches).astype(np.int64) * (paying > 0)
    product = np.repeat(np.arange(len(count)), count)
    share_come = (ranges(0 * count, count) + 0.5) / count[product]
    time = (share_come ** (1 / power[product])).astype(np.float32)  # rounding error must not break a tie
    product = product[np.lexsort((demand.fare[product], time))]
    return Batches(product, demand.mean[product] / count[product], demand.std[product] ** 2 / count[product])
