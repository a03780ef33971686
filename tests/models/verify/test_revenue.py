"""The checker's own enclosure of network and nested revenue."""

from dataclasses import replace

import numpy as np
import pytest

from fleetplan.models.errors import SolverError
from fleetplan.models.revenue.confirmation import confirmed, width_warnings
from fleetplan.models.verify.revenue import enclose_revenue
from tests.models.revenue.nested_cases import model_of, products_of
from tests.models.revenue.networks import random_demand, random_seats

MEASURES = ["network", "nested"]


def valued(name, spread="usual"):
    rng = np.random.default_rng(3)
    demand = random_demand(rng, 5, 14, spread)
    seats = np.minimum(random_seats(rng, demand), 150) * (np.arange(5) > 0)
    return products_of(demand), model_of(demand, 150, name).value(seats)


@pytest.mark.parametrize("spread", ["usual", "certain", "mixed", "extreme"])
@pytest.mark.parametrize("name", MEASURES)
def test_the_checker_finds_both_sides(name, spread):
    products, sales = valued(name, spread)
    sides = enclose_revenue(products, sales.capacity, sales.certificate)
    assert sides == pytest.approx((sales.revenue, sales.bound), rel=1e-6)


@pytest.mark.parametrize("claim", [{"revenue": 1 + 1e-5}, {"bound": 1 - 1e-5}, {"revenue": np.nan}, {"capacity": 0.99}])
@pytest.mark.parametrize("name", MEASURES)
def test_a_false_claim_is_refused(name, claim):
    products, sales = valued(name)
    assert confirmed(sales, products) is sales
    with pytest.raises(SolverError, match="refused the plan's revenue"):
        confirmed(replace(sales, **{side: getattr(sales, side) * factor for side, factor in claim.items()}), products)


@pytest.mark.parametrize("factor", [0.5, 1.05])
@pytest.mark.parametrize(("name", "fields"), [("network", ["seats", "bid_prices"]), ("nested", ["traffic", "part"])])
def test_no_certificate_proves_more_than_is_true(name, fields, factor):
    products, sales = valued(name)
    forged = replace(sales.certificate, **{field: getattr(sales.certificate, field) * factor for field in fields})
    least, most = enclose_revenue(products, sales.capacity, forged)
    assert least <= sales.bound
    assert most >= sales.revenue


def test_a_certificate_that_leaves_out_a_leg_proves_nothing():
    products, sales = valued("nested")
    shorter = {field: getattr(sales.certificate, field)[1:] for field in ("part", "part_flight", "part_batch")}
    assert enclose_revenue(products, sales.capacity, replace(sales.certificate, **shorter)) == (0, np.inf)


def test_only_a_wide_enclosure_is_warned_of():
    sales = valued("nested")[1]
    assert width_warnings(sales) == []
    assert "known only to lie between" in width_warnings(replace(sales, revenue=0.999 * sales.bound))[0]
