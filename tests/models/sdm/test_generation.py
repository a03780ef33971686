from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.lp.highs import solve_mip, solve_simplex
from fleetplan.models.sdm import first_columns
from fleetplan.models.sdm.decompose import integer_plan, start_generation
from fleetplan.models.sdm.dual_improvement import best_mixture
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.sdm.integer import fix_and_price
from fleetplan.models.sdm.parameters import GENERATION
from fleetplan.models.search import search
from fleetplan.models.search.parameters import RELAXATION
from fleetplan.models.search.relaxation import Relaxation
from fleetplan.models.verify import check_plan
from tests.models.tiny import examples, leg_profits, model_of, random_scenario, solved

SEEDS = range(5)
RNG = np.random.default_rng(0)


def list_up_to(monkeypatch, columns):
    monkeypatch.setattr(first_columns, "GENERATION", replace(GENERATION, most_listed=columns, most_partial=columns))


@pytest.fixture(autouse=True)
def no_enumeration(request, monkeypatch):
    """Groups this small would all be enumerated, and no subproblem ever solved."""
    if "enumerat" not in request.node.name:
        list_up_to(monkeypatch, 0)


def case(seed, **settings):
    scenario = random_scenario(seed, flights=18, rules=False, purity="moderate", purity_by="fleet", **settings)
    scenario.fleets["aircraft"] = [3, 3, 2]
    scenario.stations["max_fleets"] = np.where(scenario.stations["station"] == "HUB", 3, 2)
    return scenario, model_of(scenario)


def converged(scenario, model):
    """From zero duals, so that the single model's LP gives column generation no help."""
    generation = start_generation(model, choose_hubs(scenario), scenario.settings, cores=1)
    return generation, generation.run(model, Relaxation.at_zero(model), Clock.start(120))


@pytest.mark.parametrize("dual_improvement", ["none", "all", "recent", "line"])
@pytest.mark.parametrize("hubs", ["min-subproblem", "disconnect", "non-sp1", 1])
def test_the_converged_bound_lies_between_the_optimum_and_the_fam_lp(hubs, dual_improvement):
    for seed in SEEDS[:3]:
        scenario, model = case(seed, hubs=hubs, dual_improvement=dual_improvement)
        generation, answer = converged(scenario, model)
        optimum, relaxed = solve_mip(model.lp, Clock.start(60)).value, solve_simplex(model.lp, Clock.start(60)).value
        assert optimum - 1e-6 <= generation.bound <= relaxed + 1e-6 * abs(relaxed)
        assert answer.relaxation.value == pytest.approx(generation.bound, rel=1e-5)


def test_decomposition_can_prove_more_than_the_fam_lp():
    cases = [case(seed, hubs=1) for seed in SEEDS]
    assert any(converged(*pair)[0].bound < solve_simplex(pair[1].lp, Clock.start(60)).value - 1 for pair in cases)


@pytest.mark.parametrize("fractional_subproblem", ["round", "ignore"])
@pytest.mark.parametrize("seed", SEEDS)
def test_every_logged_bound_is_valid_however_fractions_are_treated(fractional_subproblem, seed):
    scenario, model = case(seed, hubs=1, fractional_subproblem=fractional_subproblem)
    bounds = np.array(converged(scenario, model)[0].log)[:, 4]
    assert np.nanmin(bounds) >= solve_mip(model.lp, Clock.start(60)).value - 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_all_stations_as_hubs_is_fam(seed):
    scenario, model = case(seed, hubs=99)
    generation, _ = converged(scenario, model)
    assert len(generation.pricer.pool) == 0
    assert generation.bound == pytest.approx(solve_simplex(model.lp, Clock.start(60)).value)


def test_enumerated_groups_give_the_same_bound_with_no_subproblem(monkeypatch):
    scenario, model = case(1, hubs="disconnect")
    list_up_to(monkeypatch, 10**6)
    enumerated, _ = converged(scenario, model)
    list_up_to(monkeypatch, 0)
    priced, _ = converged(scenario, model)
    assert not enumerated.pricer.subproblems
    assert priced.pricer.subproblems
    assert enumerated.bound == pytest.approx(priced.bound, rel=1e-6)


@pytest.mark.parametrize("sdm_integer", ["fix-and-price", "fixing", "branching"])
def test_integer_plans_pass_the_checker_before_any_polish(sdm_integer):
    passed = 0
    for seed in SEEDS:
        scenario, model = case(seed, hubs="disconnect", sdm_integer=sdm_integer)
        plan = integer_plan(model, *converged(scenario, model), RNG, Clock.start(60))
        needs_slack = model.point(plan)[model.is_slack].any()
        assert bool(check_plan(scenario, assignment_from(plan, model.problem)).faults) == needs_slack
        passed += not needs_slack
    assert passed >= len(SEEDS) - 1


def test_fix_and_price_never_returns_to_a_set_of_columns_that_it_backed_out_of():
    scenario, model = case(0, hubs="disconnect")
    generation, answer = converged(scenario, model)
    master = generation.master
    fix_and_price(model, generation.pricer, master, answer, RNG, Clock.start(60))
    master.tried, master.fixed = [list(master.fixed.values())], {}
    fix_and_price(
        model,
        generation.pricer,
        master,
        master.solve(model, answer, RELAXATION.step, Clock.start(60)),
        RNG,
        Clock.start(60),
    )
    assert set(master.fixed.values()) != set(master.tried[0])


def test_duplicates_are_not_added():
    pool = converged(*case(0, hubs=1))[0].pricer.pool
    assert pool.add(zip(pool.group.tolist(), pool.options, strict=True)) == 0


def test_the_linearity_check_skips_groups_and_changes_no_bound():
    scenario, model = case(0, hubs="disconnect")
    generation, _ = converged(scenario, model)
    pricer, clock = generation.pricer, Clock.start(60)
    duals = [pricer.dual(model, generation.best_dual.prices * factor) for factor in (0.99, 1.01)]
    for dual in duals:
        pricer.price(model, dual, clock)
    mixed = best_mixture(model, pricer, duals, clock).dual
    checked, full = pricer.price(model, mixed, clock), pricer.price(model, pricer.dual(model, mixed.prices), clock)
    assert checked.priced.sum() < full.priced.sum()
    assert checked.bound == pytest.approx(full.bound)


@examples(25)
@given(seed=st.integers(0, 10**6))
def test_decomposition_alone_agrees_with_brute_force_under_every_rule(seed):
    """The master over all columns has the true optimum, and pricing reaches the bound that they give."""
    scenario = random_scenario(seed, hubs=1)
    profits = leg_profits(scenario)
    assume(profits)
    model, found = model_of(scenario), []
    for columns in (10**6, 0):
        with pytest.MonkeyPatch.context() as patch:
            list_up_to(patch, columns)
            found.append(converged(scenario, model)[0])
    listed, priced = found
    assert not listed.pricer.subproblems
    assert solve_mip(listed.master.build(model).lp, Clock.start(60)).value == pytest.approx(max(profits.values()))
    assert priced.bound == pytest.approx(listed.bound, rel=1e-6)
    assert priced.bound >= max(profits.values()) - 1e-6


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_the_stage_gets_its_plan_from_decomposition_when_no_other_search_runs(seed, monkeypatch):
    monkeypatch.setattr(search, "branch_and_bound", lambda *_: None)
    monkeypatch.setattr(search.Operators, "listed", lambda *_: [])
    scenario, model = case(seed, hubs="disconnect", method="sdm", gap=0.05)
    solution, optimum = solved(scenario), solve_mip(model.lp, Clock.start(60)).value
    assert check_plan(scenario, solution.assignment).faults == ()
    assert solution.profit <= optimum + 1e-6 <= solution.bound + 2e-6
    assert solution.bound <= 1.05 * solution.profit
    assert solution.sdm_iterations["new_columns"].sum() > 0
