"""Nested revenue on small demands, and the same models worked out by trying every decision."""

import itertools
from functools import cache

import numpy as np
from scipy.stats import nbinom

from fleetplan.models.revenue.by_name import revenue_model
from fleetplan.models.revenue.proration import split_by
from fleetplan.models.verify.products import Products
from tests.models.revenue.networks import demand_of


def model_of(demand, most_seats, name="nested", cores=1):
    return revenue_model(name, demand, split_by(demand, np.ones(demand.uses.nnz)), most_seats, cores)


def products_of(demand):
    pays = (demand.mean > 0) & (demand.fare > 0)
    flight, product = (index.astype(np.int64) for index in demand.uses.nonzero())
    return Products(
        demand.fare, demand.mean * pays, demand.std**2 * pays, product[pays[product]], flight[pays[product]]
    )


def tiny_network(seed, flights):
    rng = np.random.default_rng(seed)
    paths = [path for size in (1, 2, 3) for path in itertools.combinations(range(flights), size)]
    means = rng.uniform(0.3, 5, 6)
    chosen = [paths[at] for at in rng.integers(len(paths), size=len(means))]
    products = [
        (path, rng.uniform(40, 200), mean, np.sqrt(1.4 * mean)) for path, mean in zip(chosen, means, strict=True)
    ]
    return demand_of(flights, *products)


def exact_revenue(demand, order):
    """The network's own dynamic programme, as a function of the seats on all flights. `order` is a product a batch."""
    batches, uses = np.bincount(order), demand.uses.toarray().astype(int)

    @cache
    def value(place, seats):
        if place == len(order):
            return 0.0
        product = order[place]
        mean, variance = demand.mean[product] / batches[product], demand.std[product] ** 2 / batches[product]
        room = min(left for left, used in zip(seats, uses[:, product], strict=True) if used)
        chances = nbinom.pmf(np.arange(room), mean**2 / (variance - mean), mean / variance)
        by_sold = [
            sold * demand.fare[product] + value(place + 1, tuple(seats - sold * uses[:, product]))
            for sold in range(room + 1)
        ]
        return np.append(chances, 1 - chances.sum()) @ np.maximum.accumulate(by_sold)

    return lambda seats: value(0, tuple(int(count) for count in seats))
