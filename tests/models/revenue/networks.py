"""Small demands for the revenue tests, and slow but plain answers to compare with."""

import numpy as np
import scipy.sparse as sp
from scipy.optimize import brentq
from scipy.stats import gamma

from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.spill import expected_traffic


def demand_of(flights, *products):
    """Each product is (flight numbers, fare, mean, std)."""
    uses = np.zeros((flights, len(products)))
    for column, product in enumerate(products):
        uses[list(product[0]), column] = 1
    return Demand(sp.csr_array(uses), *(np.array([product[at] for product in products], float) for at in (1, 2, 3)))


def random_demand(rng, flights, products, spread="usual"):
    mean = rng.lognormal(2, 1, products)
    std = {
        "usual": np.sqrt(mean + (0.3 * mean) ** 2),
        "certain": 0 * mean,
        "mixed": 0.3 * mean * rng.integers(2, size=products),
        "extreme": mean * 10 ** rng.uniform(-9, 2, products),
    }[spread]
    legs = [rng.choice(flights, min(flights, rng.integers(1, 4)), replace=False) for _ in range(products)]
    return demand_of(flights, *zip(legs, rng.lognormal(5, 0.6, products), mean, std, strict=True))


def random_seats(rng, demand, fleets=None):
    load = demand.uses @ demand.mean + 1
    return load * rng.uniform(0.3, 1.5, len(load)) if fleets is None else np.outer(load, np.linspace(0.4, 1.4, fleets))


def exact_seats(ratio, mean, std):
    return gamma.isf(np.clip(ratio, 1e-300, 1), (mean / std) ** 2, scale=std**2 / mean)


def exact_leg_traffic(fare, mean, std, seats, elsewhere=0.0):
    """Equation 4.10 by scipy's own inverse and root-finder, for uncertain demand."""

    def excess(log_price):
        return exact_seats((np.exp(log_price) + elsewhere) / fare, mean, std).sum() - seats

    log_price = brentq(excess, -200, np.log(fare.max()) + 1e-9, xtol=1e-14) if excess(-200) > 0 else -200
    wanted = exact_seats((np.exp(log_price) + elsewhere) / fare, mean, std)
    # At a price a hair below its fare, a product's seats are lost in rounding, so it takes what is left.
    wanted[np.argmin(abs(np.exp(log_price) + elsewhere - fare))] -= excess(log_price) * (log_price > -200)
    return expected_traffic(wanted, mean, std)
