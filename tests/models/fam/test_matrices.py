import numpy as np
import pytest
from hypothesis import assume, given

from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.lp.highs import solve_mip, solve_simplex
from tests.models.tiny import SEEDS, examples, leg_profits, model_of, plan_of, random_scenario


def feasible_case(seed):
    scenario = random_scenario(seed, flights=8)
    profits = leg_profits(scenario)
    assume(profits)
    model = model_of(scenario)
    problem, named = model.problem, np.array(list(profits))
    first_flights = np.unique(problem.bundle_of, return_index=True)[1]
    fleet = problem.schedule.fleets.get_indexer(named[:, first_flights].ravel())
    bundle = np.tile(np.arange(len(first_flights)), len(named))
    plans = problem.options.find(bundle, fleet, 0 * bundle).reshape(len(named), -1)
    assert (plans[-1] == plan_of(model, named[-1])).all()
    return model, plans, np.array(list(profits.values()))


@examples(50)
@given(seed=SEEDS)
def test_a_restriction_holds_exactly_the_plans_that_it_allows(seed):
    model, plans, profits = feasible_case(seed)
    rng, options = np.random.default_rng(seed), model.problem.options
    for openness in (0.0, 0.3, 0.7):
        allowed = (rng.random(len(options)) < openness) | options.chosen(rng.choice(plans))
        inside = allowed[plans].all(axis=1)
        answer = solve_mip(restrict(model, model.problem.types.within_limits(allowed)).lp, Clock.start(60))
        assert answer.value == pytest.approx(profits[inside].max())


@examples(30)
@given(seed=SEEDS)
def test_a_plan_needs_no_slack_exactly_if_it_is_legal(seed):
    model, plans, profits = feasible_case(seed)
    rng, legal = np.random.default_rng(seed), dict(zip(map(tuple, plans), profits, strict=True))
    for plan in [*plans[:10], *map(model.problem.options.best, rng.random((30, len(model.earns))))]:
        point = model.point(plan)
        assert (model.fits(point) and not point[model.is_slack].any()) == (tuple(plan) in legal)
        if tuple(plan) in legal:
            assert model.value(point) == pytest.approx(legal[tuple(plan)])


@examples(40)
@given(seed=SEEDS)
def test_any_duals_give_a_bound_and_the_best_give_the_lp_value(seed):
    model, plans, profits = feasible_case(seed)
    relaxed, rng = solve_simplex(model.lp, Clock.start(60)), np.random.default_rng(seed)
    assert lagrangian_bound(model, relaxed.duals).bound == pytest.approx(relaxed.value)
    for noise in (10, 1000):
        prices = lagrangian_bound(model, relaxed.duals + noise * rng.standard_normal(len(relaxed.duals)))
        assert prices.bound >= relaxed.value - 1e-6
        assert (profits <= prices.bound - prices.reduced_cost[plans].max(axis=1) + 1e-6).all()
