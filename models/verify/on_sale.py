"""The products that a plan can sell, and the markets in which their passengers choose."""

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.scenario import Scenario
from fleetplan.models.verify.cover import flown_flights
from fleetplan.models.verify.products import Markets, Products, read_products


def products_on_sale(scenario: Scenario, assignment: pd.DataFrame) -> Products:
    """A product on a connection that retiming breaks has no demand. One on a dropped flight only lacks seats."""
    products = read_products(scenario.products, scenario.flights["flight_id"], scenario.settings)
    markets = _markets(scenario, products) if scenario.settings.revenue == "choice" else None
    shift = flown_flights(scenario, assignment)["shift_minutes"].reindex(range(len(scenario.flights)), fill_value=0)
    sold = ~_loses_a_connection(scenario, products, shift.to_numpy(float))
    kept = sold[products.leg_product]
    legs = products.leg_product[kept], products.leg_flight[kept]
    return Products(products.fare, products.mean * sold, products.variance * sold, *legs, markets)


def _loses_a_connection(scenario: Scenario, products: Products, shift: Floats) -> Bools:
    flights, goes_on = scenario.flights, products.leg_product[1:] == products.leg_product[:-1]
    first, second = products.leg_flight[:-1][goes_on], products.leg_flight[1:][goes_on]
    lands = (flights["departure_minute"] + flights["block_minutes"]).to_numpy()
    wait = (flights["departure_minute"].to_numpy()[second] - lands[first]) % scenario.settings.period_minutes
    own = flights["destination"].map(scenario.stations.set_index("station")["min_connection_minutes"])
    needed = np.minimum(wait, own.astype(float).fillna(scenario.settings.min_connection_minutes).to_numpy()[first])
    is_broken = wait + shift[second] - shift[first] < needed
    return np.isin(np.arange(len(products.fare)), products.leg_product[1:][goes_on][is_broken])


def _markets(scenario: Scenario, products: Products) -> Markets:
    """A product with no demand is put in market 0, where it changes nothing."""
    product, flight = products.leg_product, products.leg_flight
    is_first, is_last = np.diff(product, prepend=-1) != 0, np.diff(product, append=-1) != 0
    ends = [
        scenario.flights[end].to_numpy()[flight[at]] for end, at in (("origin", is_first), ("destination", is_last))
    ]
    number, names = pd.MultiIndex.from_arrays(ends).factorize()
    market = np.zeros(len(products.fare), dtype=np.int64)
    market[product[is_first]] = number
    shares = {
        (origin, end): share for origin, end, share in scenario.markets[["origin", "destination", "share"]].values
    }
    share = np.array([shares.get(name, np.nan) for name in names] or [np.nan], dtype=float)
    own, recapture = np.bincount(market, products.mean).astype(float), scenario.settings.recapture
    return Markets(market, own, own / np.nan_to_num(share, nan=1.0), np.where(np.isnan(share), 0.0, recapture))
