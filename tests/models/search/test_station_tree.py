"""Branch and bound on the stations' types, alone, against brute force."""

import numpy as np
import pytest
from hypothesis import assume, given

from fleetplan.data.synthetic import generate
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.lp.highs import solve_mip, solve_simplex
from fleetplan.models.lp.parameters import SolverChoice
from fleetplan.models.network.time_space import build_network
from fleetplan.models.search.branching import Branching, branches
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.parameters import ExactParameters, TreeParameters
from fleetplan.models.search.relaxation import Relaxation
from fleetplan.models.search.station_tree import StationTree
from tests.judging import with_settings
from tests.models.tiny import SEEDS, examples, leg_profits, model_of, plan_of, random_scenario

CLOCK = Clock.start(np.inf)


def limited(seed):
    scenario, rng = random_scenario(seed, flights=8), np.random.default_rng([seed, 2])
    scenario.stations["max_fleets"] = rng.choice([1, 2, 2], len(scenario.stations)).astype(float)
    scenario.fleets["aircraft"] += 1
    assume(build_problem(scenario, build_network(scenario), build_money(scenario)).has_options())
    return scenario, model_of(scenario)


def grown(model, steps=500):
    incumbent = Incumbent(model, CLOCK, 0.0)
    tree = StationTree(incumbent)
    while tree.has_work() and (steps := steps - 1):
        tree.step(model, Relaxation.at_zero(model), CLOCK)
    return incumbent


@pytest.mark.parametrize("simplex_columns", [0, 1500])
@examples(30)
@given(seed=SEEDS)
def test_the_tree_alone_finds_and_proves_the_best_plan_or_that_there_is_none(simplex_columns, seed):
    scenario, model = limited(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fleetplan.models.lp.solving.SOLVER_CHOICE", SolverChoice(simplex_columns))
        incumbent = grown(model)
    best = max(leg_profits(scenario).values(), default=None)
    assert incumbent.profit == pytest.approx(best)
    assert incumbent.bound == pytest.approx(-np.inf if best is None else best)


@examples(25)
@given(seed=SEEDS)
def test_each_plan_is_in_a_branch_whose_bound_covers_it_at_any_duals(seed):
    (scenario, model), rng = limited(seed), np.random.default_rng(seed)
    types = model.problem.types
    nodes = [(model.problem.options.every, np.zeros((len(types.limit), types.count), dtype=bool))]
    for pair in rng.permutation(len(types.limit) * types.count)[:3]:
        on = Branching(*divmod(int(pair), types.count), (0.5, 0.5), (0.0, 0.0), is_known=False)
        nodes = [child for node in nodes for child in branches(model.problem, *node, on)]
    nodes = [node for node in nodes if model.problem.options.covers(node[0])]
    bounds = [lagrangian_bound(model, rng.normal(0, 500, len(model.lp.row_upper)), *node).bound for node in nodes]
    for fleets, profit in leg_profits(scenario).items():
        plan = plan_of(model, fleets)
        assert max(bound for (allowed, _), bound in zip(nodes, bounds, strict=True) if allowed[plan].all()) >= profit


@pytest.mark.parametrize("room", [10**7, 1])
def test_branching_lowers_the_bound_and_nodes_that_are_set_aside_still_count(monkeypatch, room):
    model = model_of(with_settings(generate("demo", size=0.6, booked_products=0), purity="maximum", purity_by="fleet"))
    monkeypatch.setattr("fleetplan.models.search.station_tree.EXACT", ExactParameters(most_options=0))
    parameters = TreeParameters(most_numbers=room * sum(model.lp.matrix.shape))
    monkeypatch.setattr("fleetplan.models.search.station_tree.TREE", parameters)
    relaxed = solve_simplex(model.lp, CLOCK).value
    best = solve_mip(restrict(model, model.problem.options.every).lp, CLOCK).value
    assert best - 1e-3 <= grown(model, 40).bound <= relaxed - (0.5 if room > 1 else 0.0) * (relaxed - best)
    assert relaxed > best + 100
