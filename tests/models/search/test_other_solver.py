"""CBC and SCIP themselves, and a scripted solver for the endings that depend on timing."""

import os
import shutil
import sys
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from pyomo.opt import SolverResults

from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import InfeasibleError, InputError, NoPlanInTimeError, SolverError
from fleetplan.models.search import other_solver, solver_interfaces
from fleetplan.models.search.incumbent import Incumbent
from tests.models.tiny import leg_profits, model_of, random_scenario, solved
from tests.support import scenario_of

Ending = pyo.TerminationCondition
FLIGHTS = [("out", "A", "B", 0, 60), ("back", "B", "A", 120, 60)]
FLEETS = [{"fleet": "dear", "cost_per_departure": 300}, {"fleet": "cheap", "cost_per_departure": 100}]
PRODUCTS = [{"product_id": "p", "legs": "out", "fare": 10, "demand_mean": 50, "demand_std": 0}]
DEAR, CHEAP = 500 - 600, 500 - 200  # profits, either side of breaking even


@pytest.fixture
def cbc():
    if not shutil.which("cbc") and not os.environ.get("CI"):
        pytest.skip("CBC is not on the PATH")


@pytest.mark.parametrize("solver", ["appsi_highs", "scip_direct", "cbc", "appsi_cbc"])
@pytest.mark.parametrize("seed", range(6))
def test_another_solver_gets_the_same_model(solver, seed, request):
    if "cbc" in solver:
        request.getfixturevalue("cbc")
    scenario = random_scenario(seed, solver=solver)
    if profits := leg_profits(scenario):
        solution = solved(scenario)
        assert solution.profit == pytest.approx(max(profits.values()))
        assert solution.bound == pytest.approx(solution.profit, rel=1e-4)
    else:
        with pytest.raises(InfeasibleError):
            solved(scenario)


def test_an_unknown_solver_is_bad_input():
    with pytest.raises(InputError, match="nonesuch"):
        solved(random_scenario(3, rules=False, solver="nonesuch"))


class Scripted:
    """Ends as it is told to, and records what it was asked."""

    def __init__(self, ending, bound=None):
        self.ending, self.bound, self.options, self.asked = ending, bound, {}, []

    def solve(self, model, timelimit, load_solutions):
        self.asked.append(self.options | {"pyomo": timelimit})
        results = SolverResults()
        results.solver.termination_condition, results.problem.upper_bound = self.ending, self.bound
        return results


@pytest.fixture
def scripted(monkeypatch):
    def install(*script):
        solver = Scripted(*script)
        monkeypatch.setattr(other_solver, "_available", lambda _: solver)
        return solver

    return install


def holding_the_dear_plan():
    incumbent = Incumbent(model_of(scenario_of(FLIGHTS, FLEETS, PRODUCTS)), Clock.start(60), 0.0)
    incumbent.offer(incumbent.model.problem.options.first)
    assert incumbent.profit == pytest.approx(DEAR)
    return incumbent


@pytest.mark.parametrize(
    ("name", "ending", "reported", "proven"),
    [
        ("cbc", Ending.maxTimeLimit, -50.0, None),  # above the plan in hand, and below the best
        ("glpk", Ending.feasible, 0.0, None),
        ("xpress", Ending.optimal, DEAR, None),  # to a tolerance that is not known
        ("gurobi", Ending.maxTimeLimit, CHEAP + 20.0, CHEAP + 20),
        ("gurobi", Ending.optimal, DEAR - 50.0, None),
    ],
)
def test_a_bound_is_taken_only_where_its_meaning_is_certain(scripted, name, ending, reported, proven):
    scripted(ending, reported)
    incumbent = holding_the_dear_plan()
    other_solver.solve_with(name, incumbent, incumbent.clock)
    assert incumbent.progress().bound == proven


@pytest.mark.parametrize(("name", "option"), [("gurobi", "TimeLimit"), ("gurobi_direct", "TimeLimit"), ("cbc", "sec")])
def test_the_solver_gets_the_limit_as_its_own_option_and_time_to_wind_down(scripted, name, option):
    solver, incumbent = scripted(Ending.maxTimeLimit), holding_the_dear_plan()
    other_solver.solve_with(name, incumbent, Clock.start(1000))
    assert solver.asked[0][option] == pytest.approx(1000, rel=0.1)
    assert solver.asked[0]["pyomo"] >= 1.19 * solver.asked[0][option]


def test_under_network_revenue_a_solver_with_no_plan_gets_the_rest_of_the_time(scripted):
    solver = scripted(Ending.intermediateNonInteger)
    with pytest.raises(NoPlanInTimeError) as failure:
        solved(scenario_of(FLIGHTS, FLEETS, PRODUCTS, solver="cbc", revenue="network", time_limit=10_000))
    assert [asked["sec"] for asked in solver.asked] == pytest.approx([1000, 10_000], rel=0.1)
    assert "10000 s" not in str(failure.value)  # the script used none of it


def test_infeasible_is_no_proof_once_the_time_is_up(scripted, monkeypatch):
    scripted(Ending.infeasible)
    incumbent = replace(holding_the_dear_plan(), best=None, current=None)
    with monkeypatch.context() as patch:
        patch.setattr(Clock, "expired", lambda _: True)
        other_solver.solve_with("cbc", incumbent, incumbent.clock)
    assert not incumbent.proven_infeasible
    other_solver.solve_with("cbc", incumbent, incumbent.clock)
    assert incumbent.proven_infeasible


def test_an_ending_that_is_no_result_is_an_error(scripted):
    scripted(Ending.error)
    with pytest.raises(SolverError, match="no result"):
        solved(scenario_of(FLIGHTS, FLEETS, PRODUCTS, solver="cbc"))


def test_a_cbc_that_must_be_killed_is_no_plan_in_time_and_loses_no_plan_in_hand(cbc, tmp_path, monkeypatch):
    hanging = tmp_path / "cbc"
    hanging.write_text(f"#!{sys.executable}\nimport sys, time\nif '-solve' in sys.argv:\n    time.sleep(600)\n")
    hanging.chmod(0o755)
    monkeypatch.setattr(other_solver, "_available", lambda _: pyo.SolverFactory("cbc", executable=str(hanging)))
    monkeypatch.setattr(solver_interfaces, "LEAST_OVERRUN_SECONDS", 0)
    scenario = scenario_of(FLIGHTS, FLEETS, PRODUCTS, solver="cbc", revenue="leg", time_limit=0.5)
    with pytest.raises(NoPlanInTimeError, match=r"in 0\.5 s"):
        solved(scenario)
    solution = solved(scenario, start=scenario.flights[["flight_id"]].assign(fleet="dear"))
    assert solution.profit == pytest.approx(DEAR)
    assert solution.bound >= CHEAP
