import numpy as np
import pytest

from fleetplan.models.plans import assignment_from
from fleetplan.models.sdm import first_plans
from fleetplan.models.sdm.decompose import integer_plan, start_generation
from fleetplan.models.sdm.dual_improvement import best_mixture
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.sdm.integer import fix_and_price
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.highs import solve_mip, solve_simplex
from fleetplan.models.search.lp import Iterate
from fleetplan.models.search.relaxation import STEP, Relaxation
from fleetplan.models.verify import check_plan
from tests.models.tiny import compiled, random_scenario

SEEDS = range(5)
RNG = np.random.default_rng(0)


@pytest.fixture(autouse=True)
def no_enumeration(request, monkeypatch):
    """Groups this small would all be enumerated, and no subproblem ever solved."""
    if "enumerat" not in request.node.name:
        monkeypatch.setattr(first_plans, "MOST_PLANS", 0)


def case(seed, **settings):
    scenario = random_scenario(seed, flights=18, rules=False, purity="moderate", purity_by="fleet", **settings)
    scenario.fleets["aircraft"] = [3, 3, 2]
    scenario.stations["max_fleets"] = np.where(scenario.stations["station"] == "HUB", 3, 2)
    return scenario, compiled(scenario)


def converged(scenario, model):
    """From zero duals, so that the single model's LP gives column generation no help."""
    generation = start_generation(model, choose_hubs(scenario), scenario.settings, cores=1)
    rows, columns = model.lp.matrix.shape
    nothing = Relaxation(Iterate(np.zeros(columns), np.zeros(rows)), model.problem.legal * 0.0, 0.0, 0.0)
    return generation, generation.run(model, nothing, Clock.start(120))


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
    monkeypatch.setattr(first_plans, "MOST_PLANS", 10**6)
    monkeypatch.setattr(first_plans, "MOST_CANDIDATES", 10**6)
    enumerated, _ = converged(scenario, model)
    monkeypatch.setattr(first_plans, "MOST_PLANS", 0)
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


def test_fix_and_price_never_returns_to_a_set_of_plans_that_it_backed_out_of():
    scenario, model = case(0, hubs="disconnect")
    generation, answer = converged(scenario, model)
    master = generation.master
    fix_and_price(model, generation.pricer, master, answer, RNG, Clock.start(60))
    master.tried, master.fixed = [list(master.fixed.values())], {}
    fix_and_price(
        model, generation.pricer, master, master.solve(model, answer, STEP, Clock.start(60)), RNG, Clock.start(60)
    )
    assert set(master.fixed.values()) != set(master.tried[0])


def test_duplicates_are_not_added():
    pool = converged(*case(0, hubs=1))[0].pricer.pool
    assert pool.add(zip(pool.group.tolist(), pool.fleets, strict=True)) == 0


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
