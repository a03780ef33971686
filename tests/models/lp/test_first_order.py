import numpy as np
import pytest
from hypothesis import assume, given
from scipy.optimize import isotonic_regression

from fleetplan.data.synthetic import generate
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.lp.first_order.pdhg import solve_first_order
from fleetplan.models.lp.first_order.steps import Rows, dual_step
from fleetplan.models.lp.highs import solve_simplex
from fleetplan.models.lp.solving import Effort
from fleetplan.models.odfam.cuts import Cut, with_cuts
from fleetplan.models.search.relaxation import relax
from tests.judging import with_settings
from tests.models.tiny import SEEDS, examples, leg_profits, model_of, random_scenario


def solved(lp, most_steps=100_000):
    return solve_first_order(lp, None, tolerance=1e-7, most_steps=most_steps, stop=lambda: False)


def demo(size=0.6, week=False, **settings):
    return model_of(with_settings(generate("demo", size=size, week=week, booked_products=0), **settings))


@pytest.mark.parametrize("settings", [{}, {"purity": "moderate"}, {"cyclic": False}, {"station_penalty": 500.0}])
def test_it_agrees_with_simplex(settings):
    model = demo(**settings)
    exact, found = solve_simplex(model.lp, Clock.start(60)).value, solved(model.lp)
    assert model.lp.estimate(found) == pytest.approx(exact, rel=1e-5)
    assert exact <= lagrangian_bound(model, found.duals).bound <= exact * (1 + 1e-4)
    sides = model.lp.matrix @ found.values
    assert sides == pytest.approx(np.clip(sides, model.lp.row_lower, model.lp.row_upper), abs=2e-3)


def test_it_agrees_with_simplex_under_dense_revenue_cuts():
    model, rng = demo(), np.random.default_rng(0)
    model = with_cuts(model, [Cut(300 * rng.standard_normal(model.earns.shape)) for _ in range(3)])
    assert model.lp.estimate(solved(model.lp)) == pytest.approx(solve_simplex(model.lp, Clock.start(60)).value, 1e-5)


@examples(25)
@given(seed=SEEDS)
def test_it_agrees_with_simplex_on_any_part_of_any_small_model(seed):
    scenario = random_scenario(seed, flights=8)
    assume(leg_profits(scenario))
    model, rng = model_of(scenario), np.random.default_rng(seed)
    options = model.problem.options
    allowed = (rng.random(len(options)) < 0.7) | options.chosen(options.first)
    lp = restrict(model, allowed, elastic=True).lp
    exact = solve_simplex(lp, Clock.start(60))
    if not exact.infeasible:
        assert lp.estimate(solved(lp)) == pytest.approx(exact.value, rel=1e-3, abs=1e-2)


def test_a_week_takes_few_steps_although_its_timelines_are_long():
    model = demo(size=1, week=True)
    soon, late = (lagrangian_bound(model, solved(model.lp, steps).duals).bound for steps in (1200, 10_000))
    assert soon == pytest.approx(late, rel=5e-4)


def test_ruling_out_unused_choices_keeps_the_prices_optimal():
    model, clock = demo(size=2), Clock.start(60)
    root = relax(model, model.problem.options.every, None, Effort(1e-7, 20_000), clock)
    part = restrict(model, root.weights > 1e-6)
    assert len(part.lp.row_upper) < 0.7 * len(model.lp.row_upper)
    reduced = (part.lp.profit - part.lp.matrix.T @ part.shrunk_duals(root.iterate.duals))[part.lp.integer]
    assert np.abs(reduced).max() < 5


@examples(30)
@given(seed=SEEDS)
def test_a_price_step_is_the_isotonic_regression_of_each_timeline(seed):
    rng, size = np.random.default_rng(seed), 30
    prices, excess, weight = rng.normal(size=size), rng.normal(size=size), rng.uniform(0.1, 3, size)
    chains = np.array([[0, 12, 0], [12, 12, 0], [12, 13, 0], [13, size, 0]], dtype=np.uint32)
    rows, stepped = (
        Rows(0 * prices, np.full(size, -np.inf), weight, rng.random(size), chains, np.array([-1])),
        0 * prices,
    )
    dual_step(rows, prices, excess, stepped)
    for nodes in (slice(0, 12), slice(12, 13), slice(13, size)):
        expected = isotonic_regression((prices + excess / weight)[nodes], weights=weight[nodes]).x
        assert stepped[nodes] == pytest.approx(expected)
