"""The same Pyomo model, handed to any solver that Pyomo knows."""

import logging
import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept

from fleetplan.models.errors import InputError, InputFault, SolverError
from fleetplan.models.fam import build_fam
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.incumbent import Incumbent

Ending = pyo.TerminationCondition
INFEASIBLE = (Ending.infeasible, Ending.infeasibleOrUnbounded)
REAL_RESULTS = (Ending.optimal, Ending.feasible, Ending.maxTimeLimit)


def solve_with(name: str, incumbent: Incumbent, clock: Clock) -> None:
    """Give the incumbent the solver's plan and bound. Pyomo swallows signals, so any other ending is an error."""
    solver, problem = _available(name), incumbent.model.problem
    model = build_fam(problem)
    incumbent.step = name
    results = solver.solve(model, timelimit=max(math.ceil(clock.left()), 1), load_solutions=False)
    ending = results.solver.termination_condition
    if ending in INFEASIBLE and incumbent.profit is None:
        incumbent.prove(-math.inf)
        return
    if ending not in REAL_RESULTS:
        raise SolverError(f"The solver {name} ended with '{ending}', which is no result.")
    if len(results.solution):
        with LoggingIntercept(module="pyomo.core", level=logging.WARNING):  # it warns of every time limit
            model.solutions.load_from(results)
        weights = np.full(problem.legal.shape, -1.0)
        weights[problem.legal] = [x.value or 0.0 for x in model.x.values()]
        incumbent.offer(weights.argmax(axis=1))
    bound, profit = results.problem.upper_bound, incumbent.profit
    # Some interfaces report the plan's own value as the bound of a search that was cut short.
    if profit is not None and bound is not None and (bound > profit + 1e-6 * abs(profit) or ending == Ending.optimal):
        incumbent.prove(max(bound, profit))


def _available(name: str) -> Any:
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        solver = pyo.SolverFactory(name) if name in pyo.SolverFactory else None
        if solver is not None and solver.available(exception_flag=False):
            return solver
    cause = f"the solver '{name}' is " + ("unknown to Pyomo" if solver is None else "not installed")
    raise InputError([InputFault("settings", cause, "Use highs, or an installed MIP solver such as scip_direct.")])
