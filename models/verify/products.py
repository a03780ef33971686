"""The products table as the checker reads it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.settings import Settings


@dataclass(frozen=True, eq=False)
class Markets:
    of_product: Ints
    own: Floats  # by market, as are the rest: the airline's demand, whether or not it is on sale
    size: Floats
    recapture: Floats


@dataclass(frozen=True, eq=False)
class Products:
    """A product that pays nothing has no demand here, since it is never given a seat."""

    fare: Floats
    mean: Floats
    variance: Floats
    leg_product: Ints  # these two have an entry for each leg of each product that has demand
    leg_flight: Ints
    markets: Markets | None = None  # only where passengers choose


def read_products(table: pd.DataFrame, flight_ids: "pd.Series[str]", settings: Settings) -> Products:
    fare, mean, std = (table[column].to_numpy(float) for column in ("fare", "demand_mean", "demand_std"))
    variance = np.where(np.isnan(std), settings.demand_dispersion * mean + (settings.demand_cv * mean) ** 2, std**2)
    pays = (mean > 0) & (fare > 0)
    legs = table["legs"][pays]
    product = np.repeat(np.flatnonzero(pays), legs.str.count(" ").to_numpy(np.int64) + 1)
    flight = pd.Index(flight_ids, dtype=object).get_indexer(pd.Index(" ".join(legs.tolist()).split(), dtype=object))
    return Products(fare, np.where(pays, mean, 0.0), np.where(pays, variance, 0.0), product, flight.astype(np.int64))
