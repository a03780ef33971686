"""The solve stage: the best plan for leg revenue, with a proven bound."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.infeasibility import explain_infeasibility
from fleetplan.models.method import choose_method
from fleetplan.models.money import build_money
from fleetplan.models.network import Network
from fleetplan.models.other_solver import solve_with
from fleetplan.models.plans import assignment_from, plan_from, progress_table
from fleetplan.models.problem import build_problem
from fleetplan.models.purity_cost import bound_without_purity
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.decompose import Decomposition, start_generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.clock import Clock, core_count, in_parallel
from fleetplan.models.search.compiled import compile_fam
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.restriction import within_limits
from fleetplan.models.search.search import Search
from fleetplan.models.solution import SDM_ITERATION_COLUMNS, Progress, Solution

SHARE_BEFORE_ODFAM = 0.2  # of the time limit
GOOD_START_GAP = 0.02
LONGEST_SHARE = 0.5  # for a plan that is not yet a good start; without a plan, all of the time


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
    if not within_limits(problem, problem.legal).any(axis=1).all():
        raise InfeasibleError(explain_infeasibility(scenario, network, clock, report))
    incumbent = Incumbent(compile_fam(problem), clock, settings.gap)
    for hint in (scenario.flights[["flight_id", "current_fleet"]].set_axis(["flight_id", "fleet"], axis=1), start):
        if hint is not None:
            incumbent.offer(plan_from(hint, problem, problem.leg_profit))
    method, why = choose_method(settings, problem)
    stage = _Stage(scenario, network, hubs, Search(incumbent, core_count(settings.threads), settings.seed), method, why)
    if settings.solver == "highs":
        in_parallel([stage.run], clock, report and (lambda: report(incumbent.progress())))
    else:
        in_parallel([lambda: stage.search.solve_root(clock.share(0.2))], clock)
        solve_with(settings.solver, incumbent, stage.budget)
    if incumbent.proven_infeasible:
        raise InfeasibleError(explain_infeasibility(scenario, network, clock, report))
    solution = stage.solution()
    if report:
        report(incumbent.progress())
    return solution


@dataclass(eq=False)
class _Stage:
    scenario: Scenario
    network: Network
    hubs: Hubs
    search: Search
    method: str
    notes: list[str]
    sdm_iterations: list[tuple[float, ...]] = field(default_factory=list)
    impure_bound: float | None = None

    @property
    def budget(self) -> Clock:
        clock = self.search.incumbent.clock
        share = SHARE_BEFORE_ODFAM if self.scenario.wants_network_revenue else 1.0
        return replace(clock, deadline=clock.started + share * self.scenario.settings.time_limit)

    def run(self) -> None:
        search, incumbent, budget = self.search, self.search.incumbent, self.budget
        clock = incumbent.clock.until(self._may_hand_over)
        opening = clock.until(lambda: incumbent.proven_infeasible)
        in_parallel([partial(search.solve_root, opening), partial(self._examine_purity, opening)], opening)
        if self.scenario.settings.force_islands:
            self._search_islands(clock.share(0.7))
            if incumbent.profit is not None:
                return
        if self.method == "sdm" and not incumbent.proven_infeasible:
            generation = start_generation(incumbent.model, self.hubs, self.scenario.settings, search.cores)
            self.sdm_iterations = generation.log
            Decomposition(search, generation).run(clock, budget)
        else:
            search.find_and_polish(clock)

    def _may_hand_over(self) -> bool:
        """Whether ODFAM should have the rest of the time. It needs a good start more than it needs time."""
        now, time_limit = self.search.incumbent.progress(), self.scenario.settings.time_limit
        if now.profit is None or not self.budget.expired():
            return False
        is_good = now.gap is not None and now.gap <= GOOD_START_GAP
        return self.scenario.wants_network_revenue and (is_good or now.seconds >= LONGEST_SHARE * time_limit)

    def _examine_purity(self, clock: Clock) -> None:
        self.search.probe(clock.share(0.2))
        settings = self.scenario.settings
        if settings.objective == "profit" and (settings.purity != "none" or self.scenario.stations["max_fleets"].any()):
            money = self.search.incumbent.model.problem.money
            self.impure_bound = bound_without_purity(self.scenario, self.network, money, clock.share(0.2))

    def _search_islands(self, clock: Clock) -> None:
        """Search with the islands forced apart. The bound comes from the open network, so it holds either way."""
        incumbent, hint = self.search.incumbent, self.search.incumbent.best
        model = incumbent.model
        incumbent.model = replace(model, closed=model.problem.timelines.after_island_gap)
        incumbent.best, incumbent.current, incumbent.exhausted = None, None, False
        incumbent.offer(hint.plan if hint else None)
        self.search.find_and_polish(clock)
        if incumbent.profit is None:
            incumbent.model, incumbent.exhausted = model, False
            incumbent.offer(hint.plan if hint else None)
            self.notes.append("No plan was found with the islands forced apart, so they were left joined.")
        else:
            self.method = "fam"
            self.notes.append("Islands were forced apart, in one model. The bound also covers plans that join them.")

    def solution(self) -> Solution:
        incumbent = self.search.incumbent
        best, model = incumbent.best, incumbent.model
        if best is None or not best.legal:
            raise NoPlanInTimeError(_no_plan_message(incumbent, self.scenario.settings.time_limit))
        notes = list(self.notes)
        if self.impure_bound is not None:
            notes.append(
                f"With no purity limits, no plan earns more than {self.impure_bound:,.0f} at leg revenue, so purity "
                f"costs at most {max(self.impure_bound - best.profit, 0):,.0f}."
            )
        values = self.search.prices.duals[model.rows["plane_count"]]
        return Solution(
            assignment=assignment_from(best.plan, model.problem),
            profit=best.profit,
            bound=max(min(incumbent.bound, self.search.prices.bound), best.profit),
            method=self.method,
            seconds=incumbent.clock.elapsed(),
            notes=tuple(notes),
            aircraft_values=pd.DataFrame({"fleet": model.problem.schedule.fleets, "value": values}),
            progress=progress_table(incumbent),
            sdm_iterations=pd.DataFrame(np.reshape(self.sdm_iterations, (-1, 9)), columns=SDM_ITERATION_COLUMNS),
        )


def _no_plan_message(incumbent: Incumbent, seconds: float) -> str:
    message = f"No plan was found in {seconds:g} s, and it is not proven that there is none."
    best, model = incumbent.best, incumbent.model
    if best is not None and not best.point[model.columns["ferry_in"]].any():
        extra = zip(model.problem.schedule.fleets, best.point[model.columns["extra"]], strict=True)
        message += f" The nearest miss needs more aircraft: {', '.join(f'{n:.0f} {f}' for f, n in extra if n)}."
    limited = np.isfinite(model.problem.limit).any() or len(model.problem.legal) < len(model.problem.bundle_of)
    return message + " Raise time_limit" + (", or use station_penalty in place of hard purity." if limited else ".")
