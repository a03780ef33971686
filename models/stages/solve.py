"""The solve stage: the best plan for leg revenue, with a proven bound."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.fam.blocks import Rule
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.rules import balance, plane_count
from fleetplan.models.network.time_space import Network, build_network
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.incumbent import Candidate, Incumbent
from fleetplan.models.search.search import Search
from fleetplan.models.solution import SDM_ITERATION_COLUMNS, Solution
from fleetplan.models.stages.fixed_schedule import Report, fixed, might_have_a_plan, without_bound
from fleetplan.models.stages.infeasibility import explain_infeasibility
from fleetplan.models.stages.leg_search import LegSearch
from fleetplan.models.stages.method import choose_method
from fleetplan.models.stages.parameters import TIME, search_seconds
from fleetplan.models.stages.remedies import remedies
from fleetplan.models.stages.retiming import with_fewest_moves


def solve(
    scenario: Scenario,
    network: Network,
    hubs: Hubs,
    *,
    start: pd.DataFrame | None = None,
    report: Report = None,
    rules: Sequence[Rule] = (),
) -> Solution:
    """`start` is a hint. `report` is called on this thread, and may raise to stop the search.

    With further `rules`, an InfeasibleError has no explanation.
    """
    settings, clock = scenario.settings, Clock.start(search_seconds(scenario))
    as_it_stands = _with_fixed_schedule(scenario, hubs, start, report, rules) if scenario.is_flexible else None
    if as_it_stands and scenario.wants_network_revenue:  # leg revenue would move flights with no care for connections
        return replace(as_it_stands, bound=None, seconds=clock.elapsed())
    if scenario.is_flexible:
        clock = clock.within(clock.left() - min(TIME.fewest_moves_seconds, TIME.aside * settings.time_limit))
    try:
        solution = _search(
            scenario, network, hubs, clock, [start, as_it_stands.assignment if as_it_stands else None], report, rules
        )
    except InfeasibleError:
        if rules:
            raise
        raise InfeasibleError(explain_infeasibility(scenario, network, clock, report)) from None
    if as_it_stands is None:
        return solution
    return replace(solution, fixed_assignment=as_it_stands.assignment, fixed_profit=as_it_stands.profit)


def _with_fixed_schedule(
    scenario: Scenario, hubs: Hubs, start: pd.DataFrame | None, report: Report, rules: Sequence[Rule]
) -> Solution | None:
    scenario = fixed(scenario, TIME.fixed_schedule * scenario.settings.time_limit)
    if might_have_a_plan(scenario):
        with suppress(InfeasibleError, NoPlanInTimeError):
            clock = Clock.start(search_seconds(scenario))
            found = _search(scenario, build_network(scenario), hubs, clock, [start], without_bound(report), rules)
            return replace(found, notes=tuple(choose_method(scenario.settings)[1]))  # others tell of its own bounds
    return None


def _search(
    scenario: Scenario,
    network: Network,
    hubs: Hubs,
    clock: Clock,
    hints: list[pd.DataFrame | None],
    report: Report,
    rules: Sequence[Rule],
) -> Solution:
    settings = scenario.settings
    problem = build_problem(scenario, network, build_money(scenario))
    if not problem.has_options():
        raise InfeasibleError
    incumbent = Incumbent(build_model(problem, rules), clock, settings.gap)
    search = Search(incumbent, core_count(settings.threads), settings.seed)
    current = scenario.flights[["flight_id", "current_fleet"]].rename(columns={"current_fleet": "fleet"})
    incumbent.offer_hints(current[current["fleet"] != ""], *hints)
    method, why = choose_method(settings)
    stage = LegSearch(scenario, network, hubs, search, method, why, clock.elapsed() if scenario.is_flexible else 0.0)
    if settings.solver == "highs":
        in_parallel([stage.run], clock, report and (lambda: report(stage.incumbent.progress())))
    else:
        stage.run_other_solver()
    if stage.incumbent.proven_infeasible:
        raise InfeasibleError
    solution = _solution(stage)
    if report:
        report(stage.incumbent.progress())
    return solution


def _solution(stage: LegSearch) -> Solution:
    incumbent = stage.incumbent
    best, model = incumbent.best, incumbent.model
    if best is None or not best.legal:
        raise NoPlanInTimeError(_no_plan_message(incumbent, stage.scenario.settings.time_limit))
    plan, notes = with_fewest_moves(model, best.plan), list(stage.notes)
    best = Candidate(plan, model.point(plan), model.value(model.point(plan)), 0.0)
    if stage.impure_bound is not None:
        notes.append(
            f"With no purity limits, no plan earns more than {stage.impure_bound:,.0f} at leg revenue, so purity "
            f"costs at most {max(stage.impure_bound - best.profit, 0):,.0f}."
        )
    values = stage.search.prices.duals[model.rows(plane_count)]
    return Solution(
        assignment=assignment_from(plan, model.problem),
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
