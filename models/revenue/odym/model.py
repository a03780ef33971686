"""ODYM behind the revenue-model interface. A split is each leg's share, for every entry of `Demand.uses`."""

from dataclasses import replace

import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.revenue.odym.allocation import allocate_seats
from fleetplan.models.revenue.odym.displacement import displacement_revenues
from fleetplan.models.revenue.odym.prorated_legs import prorated_leg_revenues
from fleetplan.models.revenue.odym.single_leg import best_leg_revenues
from fleetplan.models.revenue.odym.split_descent import tighten_split
from fleetplan.models.revenue.proration import bid_price_shares, split_by
from fleetplan.models.verify.certificates import PartitionCertificate

FITTING_STEPS = 8


class Odym:
    def __init__(self, demand: Demand) -> None:
        self._demand = demand

    def closing(self, closed: Bools) -> "Odym":
        demand = self._demand
        return Odym(replace(demand, mean=demand.mean * ~closed, std=demand.std * ~closed))

    def value(self, capacity: Floats, start: Sales | None = None, floor: float | None = None) -> Sales:
        found = allocate_seats(self._demand, capacity, start=start)
        return Sales(
            revenue=found.revenue,
            bound=found.bound,
            capacity=found.capacity,
            bid_prices=found.bid_prices,
            seats=found.seats,
            traffic=found.traffic,
            split=bid_price_shares(self._demand, found.bid_prices).data,
            certificate=PartitionCertificate(found.seats, found.bid_prices),
        )

    def cut(self, split: Floats, seats: Floats) -> tuple[Floats, float]:
        return best_leg_revenues(self._demand, split_by(self._demand, split), seats).revenue, 0.0

    def fitted_split(self, split: Floats, weights: Floats, seats: Floats) -> Floats:
        return tighten_split(self._demand, split_by(self._demand, split), weights, seats, steps=FITTING_STEPS).data

    def displacement(self, sales: Sales, seats: Floats, shares: sp.csr_array | None = None) -> Floats:
        if shares is None:
            return displacement_revenues(self._demand, sales.bid_prices, seats)
        return prorated_leg_revenues(self._demand, sales.bid_prices, shares, seats)

    def protection_levels(self, sales: Sales) -> None:
        return None
