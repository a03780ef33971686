"""The markets within which passengers choose."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Markets:
    """With the products S on sale, p sells  mean[p] / (outside + attraction * sum over S of mean).

    For a market of size M = V / share, where V is the airline's demand in it, and recapture t: outside = 1 - t V / M
    and attraction = t / M. So with everything on sale each product sells its mean.
    """

    names: pd.DataFrame  # origin, destination, share
    of_product: Ints
    outside: Floats  # by market, as is the next
    attraction: Floats


def build_markets(scenario: Scenario, demand: Demand) -> Markets:
    flights, legs = scenario.flights.set_index("flight_id"), scenario.products["legs"]
    ends = {"origin": legs.str.replace(r" .*", "", regex=True), "destination": legs.str.replace(r".* ", "", regex=True)}
    journeys = pd.DataFrame({end: leg.map(flights[end]) for end, leg in ends.items()})
    market = np.asarray(journeys.groupby(list(ends), sort=False).ngroup(), dtype=np.int64)
    names = journeys.drop_duplicates().merge(scenario.markets[[*ends, "share"]], how="left", on=list(ends))
    own = np.bincount(market, demand.paying, len(names))
    retained = scenario.settings.recapture * names["share"].fillna(0).to_numpy() * (own > 0)
    return Markets(names, market, 1 - retained, retained / np.where(own > 0, own, 1))
