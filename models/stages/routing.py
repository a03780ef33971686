"""The routing stage: a successor for every flight, and a new assignment where a fleet cannot have its checks."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from fleetplan.models.assignment import by_flight, current_assignment
from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.fam.blocks import Rule
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.problem import Problem, build_problem
from fleetplan.models.network.time_space import Network
from fleetplan.models.routing.explanation import explain
from fleetplan.models.routing.router import Routed, Router
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.settings import MINUTES_PER_DAY
from fleetplan.models.solution import PROGRESS_COLUMNS, Progress, Solution
from fleetplan.models.stages.fixed_schedule import Report
from fleetplan.models.stages.odfam import improve
from fleetplan.models.stages.parameters import ROUTING
from fleetplan.models.stages.reassignment import Reassignment
from fleetplan.models.stages.routing_rules import more_nights_at_base, not_all_of, not_just_these
from fleetplan.models.stages.solve import solve
from fleetplan.models.verify import check_plan


def route(
    scenario: Scenario,
    network: Network,
    hubs: Hubs,
    solution: Solution,
    *,
    start: pd.DataFrame | None = None,
    report: Report = None,
) -> Solution:
    """Use what the other stages left of the time limit. `start` serves if nothing else can be routed."""
    limit = max(scenario.settings.time_limit, solution.seconds + ROUTING.least_seconds)
    clock, router = Clock.start(limit, already_spent=solution.seconds), Router(scenario)
    problem = build_problem(scenario, network, build_money(scenario))
    stage = _Feedback(problem, router, clock, report, solution, router.route(solution.assignment))
    first_failures = stage.failures
    try:
        if len(problem.options) <= ROUTING.most_options_to_solve_again:
            stage.solve_again(network, hubs)
        stage.reassign(start)
    except InfeasibleError:
        reasons = [f"- {explain(routed)}" for routed in first_failures]
        raise InfeasibleError(
            "\n".join(["No plan can be routed through its checks: this is proven. In the best one:", *reasons])
        ) from None
    if stage.failures:
        message = "No plan was found that can be routed through its checks, and it is not proven that there is none."
        reasons = [f"- {explain(routed)}" for routed in stage.failures]
        raise NoPlanInTimeError("\n".join([f"{message} Raise time_limit, or mend this:", *reasons]))
    routing = router.table(stage.routed)
    extra = Counter(check_plan(scenario, stage.solution.assignment, routing).aircraft_used)
    extra.subtract(check_plan(scenario, stage.solution.assignment).aircraft_used)
    profit = stage.solution.profit - float(
        problem.money.per_aircraft @ [extra[fleet] for fleet in problem.schedule.fleets]
    )
    bound = None if stage.solution.bound is None else max(stage.solution.bound, profit)
    last = pd.DataFrame([(clock.elapsed(), "routing", profit, bound)], columns=PROGRESS_COLUMNS)
    return replace(
        solution,
        assignment=stage.solution.assignment,
        profit=profit,
        bound=bound,
        progress=pd.concat([solution.progress, last.astype(solution.progress.dtypes)], ignore_index=True),
        seconds=clock.elapsed(),
        routing=routing,
        unrouted_assignment=solution.assignment,
        unrouted_profit=solution.profit,
    )


class _Feedback:
    def __init__(
        self, problem: Problem, router: Router, clock: Clock, report: Report, solution: Solution, routed: list[Routed]
    ) -> None:
        self._problem, self._router, self._clock, self._report = problem, router, clock, report
        self.solution, self.routed = solution, routed
        self._proven: dict[Routed, Rule] = {}  # rows that every routable plan keeps

    @property
    def failures(self) -> list[Routed]:
        return [routed for routed in self.routed if not routed.is_legal]

    def solve_again(self, network: Network, hubs: Hubs) -> None:
        """With only proven rows, so that the plan can be the best routable one, and the bound falls to it."""
        scenario, clock = self._problem.scenario, self._clock.share(ROUTING.solving_again)
        while any(routed.is_impossible for routed in self.failures) and not clock.expired():
            rules, settings = self._proven_rules(), {"time_limit": max(clock.left() / 2, 0.1)}
            briefly = replace(scenario, settings=scenario.settings.model_copy(update=settings))
            with suppress(NoPlanInTimeError):
                found = solve(briefly, network, hubs, rules=rules)
                found = improve(briefly, network, hubs, found, rules=rules) if scenario.wants_network_revenue else found
                bounds = [bound for bound in (found.bound, self.solution.bound) if bound is not None]
                self.solution = replace(found, bound=min(bounds, default=None))
                self.routed = self._router.route(found.assignment)
            self._tell()

    def reassign(self, start: pd.DataFrame | None) -> None:
        """Change the plan as little as pays, under rows that are mostly guesses, and so never enter the bound."""
        if not self.failures:
            return
        search, failed = Reassignment(self._problem, self.solution.assignment), Counter[str]()
        guesses: list[Rule] = []
        seconds = self._clock.left() + 1e-9
        while self.failures and not self._clock.expired():
            failed.update(routed.name for routed in self.failures)
            haste = 1 - self._clock.left() / seconds
            new = [rule for one in self.failures for rule in self._guesses(search, one, failed[one.name], haste)]
            # Guesses can rule out every plan, so the oldest go first, and at last all of them.
            for kept in (guesses + new, new, []):
                is_found = search.move([*self._proven_rules(), *kept], self._clock, self._tell, haste)
                if is_found or self._clock.expired():
                    guesses = kept
                    break
            if search.is_impossible and not kept:
                raise InfeasibleError
            self.routed = self._router.route(search.assignment)
        if self.failures:
            self._fall_back(search, start)
        else:
            spare = self._problem.scenario.settings.time_limit - self._clock.elapsed()
            clock = self._clock.within(min(ROUTING.polishing * (seconds - self._clock.left()), spare / 2))
            search.polish([*self._proven_rules(), *guesses], self._is_routed, clock, self._tell)
            self.routed = self._router.route(search.assignment)
        if not self.failures:
            self.solution = replace(self.solution, assignment=search.assignment, profit=search.profit())

    def _is_routed(self, assignment: pd.DataFrame) -> bool:
        return all(fleet.is_legal for fleet in self._router.route(assignment))

    def _fall_back(self, search: Reassignment, start: pd.DataFrame | None) -> None:
        scenario = self._problem.scenario
        for known in (start, current_assignment(scenario, search.assignment)):
            is_legal = known is not None and not check_plan(scenario, plan := by_flight(scenario, known)).faults
            if is_legal and self._is_routed(plan) and search.take(plan):
                self.routed = self._router.route(plan)
                return

    def _guesses(self, search: Reassignment, routed: Routed, failures: int, haste: float) -> list[Rule]:
        fleet, links, own = self._number_of(routed), routed.links, routed.fleet
        runs = [run for run in own.overdue_runs(links) if len(run) <= ROUTING.longest_run]
        rules = [not_all_of(fleet, own.flights.iloc[run]) for run in runs]
        if period := own.rules.period:
            unchecked = own.flights["block_minutes"].sum() + links.ground[~links.is_check].sum()
            lacking = ROUTING.check_margin * unchecked / own.rules.interval - links.is_check.sum()
            if lacking > 0 or not runs or failures >= ROUTING.failures_before_nights:
                nights = max(lacking, len(runs) / ROUTING.runs_for_a_night, 1) * ROUTING.last_nights**haste
                each_day = round(nights) * MINUTES_PER_DAY / period
                rules.append(more_nights_at_base(fleet, search.model, search.plan, each_day))
        return rules

    def _proven_rules(self) -> list[Rule]:
        for routed in self.failures:
            if routed.is_impossible and routed not in self._proven:
                self._proven[routed] = not_just_these(self._number_of(routed), routed.fleet.flights)
        return list(self._proven.values())

    def _number_of(self, routed: Routed) -> int:
        return list(self._problem.schedule.fleets).index(routed.name)

    def _tell(self) -> None:
        if self._report:
            detail = f"not yet routed: {', '.join(routed.name for routed in self.failures) or 'none'}"
            self._report(Progress(self._clock.elapsed(), "routing", None, self.solution.bound, detail))
