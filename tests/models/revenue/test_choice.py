"""The sales LP against the same LP written out plainly, and its cuts against every plan."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from fleetplan.data.synthetic import generate
from fleetplan.models.errors import SolverError
from fleetplan.models.itineraries.products import build_products
from fleetplan.models.outcome import evaluate_plan
from fleetplan.models.revenue.by_name import revenue_model_of
from fleetplan.models.revenue.confirmation import confirmed
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.simulation.sales import simulate
from fleetplan.models.verify.certificates import ChoiceCertificate
from fleetplan.models.verify.on_sale import products_on_sale
from tests.judging import with_settings
from tests.models.tiny import as_table, random_scenario
from tests.support import scenario_of

STATIONS = ("HUB", *"ABC")


def choosing(seed, **settings):
    """Three fares on every itinerary, in markets of which the airline has any share: all, some or none stated."""
    rng = np.random.default_rng(seed)
    markets = [
        {"origin": a, "destination": b, "share": rng.choice([1, 0.9, 0.4, np.nan])} for a in STATIONS for b in STATIONS
    ]
    scenario = random_scenario(
        seed, flights=6, rules=False, products=True, markets=markets, revenue="choice", **settings
    )
    products = pd.concat([scenario.products] * 3, ignore_index=True)
    factors = rng.uniform(0.3, 1.5, (2, len(products)))
    return replace(scenario, products=products.assign(fare=products["fare"] * factors[0], demand_mean=30 * factors[1]))


def parts_of(scenario):
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    return demand, revenue_model_of(scenario, demand, scenario.settings.revenue)


def plain_lp(scenario, seats, closed=False):
    flights, products, t = scenario.flights.set_index("flight_id"), scenario.products, scenario.settings.recapture
    legs, mean = [legs.split() for legs in products["legs"]], products["demand_mean"].to_numpy()
    market = [(flights["origin"][own[0]], flights["destination"][own[-1]]) for own in legs]
    shares, names = scenario.markets.set_index(["origin", "destination"])["share"], sorted(set(market))
    member = np.array([[own == name for own in market] for name in names], dtype=float)
    share = np.array([shares[name] for name in names])
    t, size = np.where(np.isnan(share), 0, t), member @ mean / np.nan_to_num(share, nan=1)
    uses = np.array([[flight in own for own in legs] for flight in flights.index])
    rows = [
        [uses, np.zeros((len(uses), len(names)))],
        [t[:, None] * member, np.diag(size - t * (member @ mean))],
        [np.eye(len(mean)), -(mean * ~np.array(closed))[:, None] * member.T],
    ]
    return -linprog(np.r_[-products["fare"], 0 * size], np.block(rows), np.r_[seats, size, 0 * mean]).fun


@pytest.mark.parametrize("recapture", [1, 0.5, 0])
@pytest.mark.parametrize("seed", range(4))
def test_the_value_is_that_of_the_plain_lp_and_the_checker_agrees(seed, recapture):
    scenario, rng = choosing(seed, recapture=recapture), np.random.default_rng(seed)
    _, model = parts_of(scenario)
    seats, closed = rng.choice([0, 40.0, 90, 400], len(scenario.flights)), rng.random(len(scenario.products)) < 0.2
    sales = confirmed(model.value(seats), products_on_sale(scenario, as_table(scenario, "S" * len(seats))))
    assert (sales.revenue, sales.bound) == pytest.approx((plain_lp(scenario, seats),) * 2, rel=1e-7)
    assert model.closing(closed).value(seats).revenue == pytest.approx(plain_lp(scenario, seats, closed), rel=1e-7)


def test_no_recapture_is_independent_demand():
    scenario = choosing(1, recapture=0)
    scenario.products["demand_std"] = 0.0
    plan = as_table(scenario, np.resize(list("SML"), len(scenario.flights)))
    summary = evaluate_plan(scenario, plan).summary
    assert summary["choice_profit"] == pytest.approx(summary["network_profit"], rel=1e-5)
    assert summary["recapture"]["recaptured"] == pytest.approx(0, abs=1e-6)
    demand, seats = parts_of(scenario)[0], [np.full(len(plan), 60.0)]
    independent = with_settings(scenario, revenue="nested")
    assert (
        simulate(demand, scenario, seats, draws=5, control="emsr")
        == simulate(demand, independent, seats, draws=5, control="emsr")
    ).all()


@pytest.mark.parametrize("seed", range(4))
def test_every_cut_holds_for_every_plan_and_a_plans_own_is_exact(seed):
    scenario, rng = choosing(seed), np.random.default_rng(seed)
    _, model = parts_of(scenario)
    flights, cabins = len(scenario.flights), np.array([40.0, 150])
    seats = np.tile(cabins, (flights, 1))
    plans = np.array(list(itertools.product([0, 1, -1], repeat=flights)))[:: 3**flights // 40 | 1]
    valued = [model.value(np.append(cabins, 0)[plan]) for plan in plans]

    def at_plans(split):
        revenue, constant = model.cut(split, seats)
        return constant + np.pad(revenue, ((0, 0), (0, 1)))[np.arange(flights), plans].sum(axis=1), revenue, constant

    truth, weights = np.array([sales.revenue for sales in valued]), rng.dirichlet(np.ones(3), flights)[:, :2]
    for own in range(0, len(plans), 7):
        cut, revenue, constant = at_plans(valued[own].split)
        assert (cut >= truth - 1e-6).all()
        assert cut[own] == pytest.approx(truth[own], rel=1e-6, abs=1e-3)
    cuts = []
    for form in model.linear_forms(seats):
        states = np.column_stack([weights, 1 - weights.sum(axis=1)]).ravel()
        lp = linprog(-form.profit, form.matrix, form.side - form.on_states @ states)
        cut, revenue, constant = at_plans(form.split_of(-lp.ineqlin.marginals))
        assert (cut >= truth - 1e-6).all()
        cuts.append(constant + (revenue * weights).sum())
        assert cuts[-1] <= -lp.fun * (1 + 1e-6)
        at_plan = np.eye(3)[plans[5]].ravel()
        assert -linprog(-form.profit, form.matrix, form.side - form.on_states @ at_plan).fun == pytest.approx(truth[5])
    assert max(cuts) <= plain_lp(scenario, weights @ cabins) * (1 + 1e-6)
    assert -lp.fun < 0.999 * plain_lp(scenario, weights @ cabins)


def test_a_network_too_large_for_the_plain_lp_is_enclosed_as_closely():
    scenario = with_settings(generate("demo", size=0.5, markets=True), revenue="choice")
    scenario = replace(scenario, products=build_products(scenario).products)
    seats = np.random.default_rng(0).choice([0, 50.0, 76, 126], len(scenario.flights))
    _, model = parts_of(scenario)
    checked = products_on_sale(scenario, scenario.flights[["flight_id"]].assign(fleet="R50"))
    exact, quick = confirmed(model.value(seats), checked), confirmed(model.value(seats, floor=0), checked)
    assert len(scenario.products) > 1000
    assert exact.gap < 1e-6
    assert quick.revenue <= exact.revenue <= quick.bound <= 1.002 * exact.revenue


def two_flights(share=0.5, **settings):
    products = [
        {"product_id": f, "legs": f, "fare": 100, "demand_mean": n, "demand_std": 0}
        for f, n in (("a", 600), ("b", 200))
    ]
    flights = [("a", "X", "Y", 400, 60), ("b", "X", "Y", 800, 60)]
    markets = [{"origin": "X", "destination": "Y", "share": share}]
    return scenario_of(
        flights,
        [{"fleet": "S", "seats": 1000, "aircraft": 2}],
        products,
        markets=markets,
        revenue="choice",
        cyclic=False,
        **settings,
    )


@pytest.mark.parametrize(
    ("share", "recapture", "carried"), [(0.5, 1, 320), (0.5, 0.5, 200 / 0.8125), (1, 1, 800), (0.5, 0, 200)]
)
@pytest.mark.parametrize("control", ["bid-price", "emsr", "fcfs"])
def test_simulated_passengers_choose_as_the_model_says(share, recapture, carried, control):
    """With `a` not flown, `b` sells 200 * M / (M - 600 t)."""
    scenario, seats = two_flights(share, recapture=recapture), np.array([0.0, 1000])
    demand, model = parts_of(scenario)
    assert model.value(seats).revenue == pytest.approx(100 * carried)
    assert simulate(demand, scenario, [seats], draws=40, control=control).mean() == pytest.approx(
        100 * carried, rel=0.02
    )


@pytest.mark.parametrize("wrong", [{"sales": np.array([0, 321.0])}, {"bid_prices": np.zeros(2)}])
def test_the_checker_refuses_a_false_certificate(wrong):
    scenario = two_flights()
    sales = parts_of(scenario)[1].value(np.array([0.0, 1000]))
    false = replace(sales, certificate=ChoiceCertificate(**vars(sales.certificate) | wrong))
    with pytest.raises(SolverError, match="checker refused"):
        confirmed(false, products_on_sale(scenario, as_table(scenario, "SS")))
