import numpy as np
import pytest
from hypothesis import assume, given

from fleetplan.models.search.bound import lagrangian_bound
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.highs import solve_mip, solve_simplex
from fleetplan.models.search.restriction import restrict, within_limits
from tests.models.tiny import SEEDS, compiled, examples, leg_profits, random_scenario


def feasible_case(seed):
    scenario = random_scenario(seed, flights=8)
    profits = leg_profits(scenario)
    assume(profits)
    model = compiled(scenario)
    first_flight = np.unique(model.problem.bundle_of, return_index=True)[1]
    plans = np.array([model.problem.schedule.fleets.get_indexer(plan)[first_flight] for plan in profits])
    return model, plans, np.array(list(profits.values()))


@examples(30)
@given(seed=SEEDS)
def test_a_restriction_holds_exactly_the_plans_that_it_allows(seed):
    model, plans, profits = feasible_case(seed)
    rng, problem = np.random.default_rng(seed), model.problem
    for openness in (0.0, 0.3, 0.7):
        allowed = problem.legal & ((rng.random(problem.legal.shape) < openness) | problem.only(rng.choice(plans)))
        inside = allowed[np.arange(plans.shape[1]), plans].all(axis=1)
        answer = solve_mip(restrict(model, within_limits(problem, allowed)).lp, Clock.start(60))
        assert answer.value == pytest.approx(profits[inside].max())


@examples(20)
@given(seed=SEEDS)
def test_a_plan_needs_no_slack_exactly_if_it_is_legal(seed):
    model, plans, profits = feasible_case(seed)
    rng, legal = np.random.default_rng(seed), dict(zip(map(tuple, plans), profits, strict=True))
    for plan in [*plans[:10], *(rng.random((30, *model.problem.legal.shape)) * model.problem.legal).argmax(axis=2)]:
        point = model.point(plan)
        assert (model.fits(plan) and not point[model.is_slack].any()) == (tuple(plan) in legal)
        if tuple(plan) in legal:
            assert model.value(point) == pytest.approx(legal[tuple(plan)])
            assert (np.clip(sides := model.lp.matrix @ point, model.lp.row_lower, model.lp.row_upper) == sides).all()


@examples(25)
@given(seed=SEEDS)
def test_any_duals_give_a_bound_and_the_best_give_the_lp_value(seed):
    model, plans, profits = feasible_case(seed)
    relaxed, rng = solve_simplex(model.lp, Clock.start(60)), np.random.default_rng(seed)
    assert lagrangian_bound(model, relaxed.duals).bound == pytest.approx(relaxed.value)
    for noise in (10, 1000):
        prices = lagrangian_bound(model, relaxed.duals + noise * rng.standard_normal(len(relaxed.duals)))
        assert prices.bound >= relaxed.value - 1e-6
        assert (profits <= prices.bound - prices.loss[np.arange(plans.shape[1]), plans].max(axis=1) + 1e-6).all()
