"""The products table as arrays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.graphs import incidence
from fleetplan.models.settings import Settings


@dataclass(frozen=True, eq=False)
class Demand:
    """Gamma-distributed demand, one entry for each row of the products table. A `std` of 0 is certain demand."""

    uses: sp.csr_array  # flights x products: 1 where the product takes a seat on the flight
    fare: Floats
    mean: Floats
    std: Floats

    @property
    def paying(self) -> Floats:
        """The means, with 0 for a product that has no fare, and so is never given a seat."""
        return np.where(self.fare > 0, self.mean, 0.0)


def legs_of(products: pd.DataFrame, flight_ids: "pd.Series[str]") -> tuple[Ints, Ints]:
    """Product and flight, as positions, of every leg in order."""
    legs = products["legs"].reset_index(drop=True).str.split().explode()
    return legs.index.to_numpy(np.int64), pd.Index(flight_ids).get_indexer(pd.Index(legs)).astype(np.int64)


def build_demand(products: pd.DataFrame, flight_ids: "pd.Series[str]", settings: Settings) -> Demand:
    product, flight = legs_of(products, flight_ids)
    uses = incidence(flight, product, (len(flight_ids), len(products)))
    mean, std = products["demand_mean"].to_numpy(float), products["demand_std"].to_numpy(float)
    usual_std = np.sqrt(settings.demand_dispersion * mean + (settings.demand_cv * mean) ** 2)
    return Demand(uses, products["fare"].to_numpy(float), mean, np.where(np.isnan(std), usual_std, std))
