"""The solve stage: the best plan for leg revenue, with a proven bound."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.rules import balance, plane_count
from fleetplan.models.network.time_space import Network
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.search import Search
from fleetplan.models.solution import SDM_ITERATION_COLUMNS, Progress, Solution
from fleetplan.models.stages.infeasibility import explain_infeasibility
from fleetplan.models.stages.leg_search import LegSearch
from fleetplan.models.stages.method import choose_method
from fleetplan.models.stages.remedies import remedies


def solve(
    scenario: Scenario,
    network: Network,
    hubs: Hubs,
    *,
    start: pd.DataFrame | None = None,
    report: Callable[[Progress], None] | None = None,
) -> Solution:
    """`start` (flight_id, fleet) is a hint. `report` is called on this thread, and may raise to stop the search."""
    settings = scenario.settings
    clock = Clock.start(settings.time_limit)
    problem = build_problem(scenario, network, build_money(scenario))
    if not problem.has_options():
        raise InfeasibleError(explain_infeasibility(scenario, network, clock, report))
    incumbent = Incumbent(build_model(problem), clock, settings.gap)
    search = Search(incumbent, core_count(settings.threads), settings.seed)
    current = scenario.flights[["flight_id", "current_fleet"]].rename(columns={"current_fleet": "fleet"})
    incumbent.offer_hints(current, start)
    method, why = choose_method(settings)
    stage = LegSearch(scenario, network, hubs, search, method, why)
    if settings.solver == "highs":
        in_parallel([stage.run], clock, report and (lambda: report(stage.incumbent.progress())))
    else:
        stage.run_other_solver()
    if stage.incumbent.proven_infeasible:
        raise InfeasibleError(explain_infeasibility(scenario, network, clock, report))
    solution = _solution(stage)
    if report:
        report(stage.incumbent.progress())
    return solution


def _solution(stage: LegSearch) -> Solution:
    incumbent = stage.incumbent
    best, model = incumbent.best, incumbent.model
    if best is None or not best.legal:
        raise NoPlanInTimeError(_no_plan_message(incumbent, stage.scenario.settings.time_limit))
    notes = list(stage.notes)
    if stage.impure_bound is not None:
        notes.append(
            f"With no purity limits, no plan earns more than {stage.impure_bound:,.0f} at leg revenue, so purity "
            f"costs at most {max(stage.impure_bound - best.profit, 0):,.0f}."
        )
    values = stage.search.prices.duals[model.rows(plane_count)]
    return Solution(
        assignment=assignment_from(best.plan, model.problem),
        profit=best.profit,
        bound=incumbent.final_bound(best, float(np.abs(model.lp.profit * best.point).sum())),
        method=stage.method,
        seconds=incumbent.clock.elapsed(),
        notes=tuple(notes),
        aircraft_values=pd.DataFrame({"fleet": model.problem.schedule.fleets, "value": values}),
        progress=incumbent.progress_table(),
        sdm_iterations=pd.DataFrame(list(stage.sdm_iterations), columns=SDM_ITERATION_COLUMNS, dtype=float),
    )


def _no_plan_message(incumbent: Incumbent, time_limit: float) -> str:
    seconds = time_limit if incumbent.clock.expired() else round(incumbent.clock.elapsed(), 1)
    message = f"No plan was found in {seconds:g} s, and it is not proven that there is none."
    best, model = incumbent.best, incumbent.model
    if best is not None and not model.rules[balance].excess(best.point).any():
        message += f" The nearest miss would be a plan if {'; and '.join(remedies(model, best.point))}."
    limited = model.problem.types.has_hard_limits
    return message + " Raise time_limit" + (", or use station_penalty in place of hard purity." if limited else ".")
