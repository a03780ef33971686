"""The whole model, handed to any solver that Pyomo knows."""

import logging
import math
import subprocess
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept

from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import InputError, InputFault, SolverError
from fleetplan.models.fam.pyomo_model import to_pyomo
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.solver_interfaces import interface_of, set_limits

Ending = pyo.TerminationCondition
INFEASIBLE = (Ending.infeasible, Ending.infeasibleOrUnbounded)
WITH_PLAN = (Ending.optimal, Ending.feasible, Ending.maxTimeLimit)
ROUNDING = 1e-6


def solve_with(name: str, incumbent: Incumbent, clock: Clock, good_enough: float | None = None) -> bool:
    """Give the incumbent the solver's plan, and its bound if that is certain. False if time ran out first.

    The solver may stop within the gap `good_enough`. Pyomo swallows signals, so an unknown ending is an error.
    """
    solver = _available(name)
    interface, model = interface_of(name, solver), to_pyomo(incumbent.model)
    incumbent.step = name
    # A solver whose bound cannot be read proves something only by closing its gap altogether.
    gap = good_enough or (incumbent.wanted_gap if interface.reports_bound else 0.0)
    seconds = max(math.ceil(clock.left()), 1)
    allowed = Clock.start(seconds)
    results = _run(name, solver, model, set_limits(solver, interface, seconds, gap))
    ending = Ending.intermediateNonInteger if results is None else results.solver.termination_condition
    # CBC also says "infeasible" when the time limit cuts its preprocessing short.
    if ending == Ending.intermediateNonInteger or (ending in INFEASIBLE and allowed.expired()):
        return False
    if ending in INFEASIBLE and incumbent.profit is None:
        incumbent.prove(-math.inf)
        return True
    if ending not in WITH_PLAN:
        raise SolverError(f"The solver {name} ended with '{ending}', which is no result.")
    if len(results.solution):
        _offer_plan(incumbent, model, results)
    if interface.reports_bound:
        _offer_bound(incumbent, results.problem.upper_bound)
    elif ending == Ending.optimal and interface.gap_option and not gap and not allowed.expired():
        _offer_bound(incumbent, pyo.value(model.profit, exception=False))
    return bool(ending == Ending.optimal)


def _run(name: str, solver: Any, model: Any, timelimit: int) -> Any:
    """None if the solver had to be killed."""
    try:
        return solver.solve(model, timelimit=timelimit, load_solutions=False)
    except subprocess.TimeoutExpired:
        return None
    except ApplicationError as error:
        raise SolverError(f"The solver {name} failed: {error}") from error
    finally:
        if "highs" in name:  # it leaves this thread's count of threads set, and HiGHS then refuses any other
            highspy.Highs.resetGlobalScheduler(True)


def _offer_plan(incumbent: Incumbent, model: Any, results: Any) -> None:
    results.solver.status = pyo.SolverStatus.ok  # Pyomo warns of a time limit, and for some solvers refuses to load
    model.solutions.load_from(results)
    weights = np.array([x.value or 0.0 for x in model.taken.values()])
    incumbent.offer(incumbent.model.problem.options.best(weights))


def _offer_bound(incumbent: Incumbent, bound: float | None) -> None:
    """A figure below a plan in hand is no bound, and must not be lifted into one."""
    profit = incumbent.profit
    if profit is not None and bound is not None and bound >= profit - ROUNDING * max(abs(profit), 1.0):
        incumbent.prove(max(bound, profit))


def _available(name: str) -> Any:
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        solver = pyo.SolverFactory(name) if name in pyo.SolverFactory else None
        if solver is not None and solver.available(exception_flag=False):
            return solver
    cause = f"the solver '{name}' is " + ("unknown to Pyomo" if solver is None else "not installed")
    raise InputError([InputFault("settings", cause, "Use highs, or an installed MIP solver such as scip_direct.")])
