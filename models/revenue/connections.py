"""The connections that retiming can break."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.graphs import incidence
from fleetplan.models.revenue.demand import legs_of
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Connections:
    """A connection breaks if it is left shorter than both the minimum and what it was."""

    inbound: Ints  # flights
    outbound: Ints
    spare_minutes: Floats  # by which it may shrink
    products: sp.csr_array  # connections x products

    def broken(self, shift: Ints) -> Bools:
        """For the minutes by which each flight moves."""
        broken: Bools = shift[self.inbound] - shift[self.outbound] > self.spare_minutes
        return broken

    def closed(self, shift: Ints) -> Bools:
        """By product: it is not sold."""
        closed: Bools = self.broken(shift) @ self.products > 0
        return closed


def build_connections(scenario: Scenario, reach: Ints) -> Connections:
    """Those that would break if each flight moved by up to its `reach`, in minutes either way."""
    flights, settings = scenario.flights, scenario.settings
    product, flight = legs_of(scenario.products if reach.any() else scenario.products[:0], flights["flight_id"])
    at = np.flatnonzero(np.diff(product) == 0)
    pairs, connection = np.unique(flight[at] * len(flights) + flight[at + 1], return_inverse=True)
    inbound, outbound = np.divmod(pairs, len(flights))
    leaves = flights["departure_minute"].to_numpy()
    wait = (leaves[outbound] - (leaves + flights["block_minutes"].to_numpy())[inbound]) % settings.period_minutes
    least = scenario.at_stations("min_connection_minutes", flights["destination"])
    spare = np.maximum(wait - least[inbound], 0)
    kept = np.flatnonzero(spare < reach[inbound] + reach[outbound])
    products = incidence(connection, product[at], (len(pairs), len(scenario.products)))
    return Connections(inbound[kept], outbound[kept], spare[kept], products[kept])


def closed_products(scenario: Scenario, shift: Ints) -> Bools:
    return build_connections(scenario, abs(shift)).closed(shift)
