"""The order of work in the solve stage, and its share of the time."""

from dataclasses import dataclass, field, replace
from functools import partial

from fleetplan.models.network import Network
from fleetplan.models.other_solver import solve_with
from fleetplan.models.purity_cost import bound_without_purity
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.decompose import Decomposition, start_generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.clock import Clock, in_parallel
from fleetplan.models.search.search import Search

SHARE_BEFORE_ODFAM = 0.1  # of the time limit
GOOD_START_GAP = 0.02
LONGEST_SHARE = 0.5  # for a plan that is not yet a good start; without a plan, all of the time
ISLANDS_SHARE = 0.6  # after which, without a plan, the islands are joined again


@dataclass(eq=False)
class LegSearch:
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
        return self._first_part(SHARE_BEFORE_ODFAM if self.scenario.wants_network_revenue else 1.0)

    def _first_part(self, share: float) -> Clock:
        clock = self.search.incumbent.clock
        return replace(clock, deadline=clock.started + share * self.scenario.settings.time_limit)

    def run(self) -> None:
        search, incumbent = self.search, self.search.incumbent
        clock = incumbent.clock.until(self._may_hand_over).until(lambda: incumbent.proven_infeasible)
        in_parallel([partial(search.solve_root, clock), partial(self._examine_purity, clock)], clock)
        if clock.expired() or (self.scenario.settings.force_islands and self._search_islands(clock)):
            return
        if self.method == "sdm":
            generation = start_generation(incumbent.model, self.hubs, self.scenario.settings, search.cores)
            self.sdm_iterations = generation.log
            Decomposition(search, generation).run(clock, self.budget)
        else:
            search.find_and_polish(clock)

    def run_other_solver(self) -> None:
        """It cannot be watched as it works, so it is started again if its share of the time gave no good start."""
        incumbent, name = self.search.incumbent, self.scenario.settings.solver
        in_parallel([partial(self.search.solve_root, incumbent.clock.share(0.2))], incumbent.clock)
        finished = solve_with(name, incumbent, self.budget)
        gap = incumbent.progress().gap
        if finished or incumbent.proven_infeasible or not self.scenario.wants_network_revenue:
            return
        longer = self._first_part(1.0 if gap is None else LONGEST_SHARE)
        if (gap is None or gap > GOOD_START_GAP) and not longer.expired():
            solve_with(name, incumbent, longer, good_enough=GOOD_START_GAP)

    def _may_hand_over(self) -> bool:
        """Whether ODFAM should have the rest of the time. It needs a good start more than it needs time."""
        now = self.search.incumbent.progress()
        if now.gap is None or not self.scenario.wants_network_revenue or not self.budget.expired():
            return False
        return now.gap <= GOOD_START_GAP or now.seconds >= LONGEST_SHARE * self.scenario.settings.time_limit

    def _examine_purity(self, clock: Clock) -> None:
        self.search.probe(clock.share(0.2))
        settings = self.scenario.settings
        if settings.objective == "profit" and (settings.purity != "none" or self.scenario.stations["max_fleets"].any()):
            money = self.search.incumbent.model.problem.money
            self.impure_bound = bound_without_purity(self.scenario, self.network, money, clock.share(0.2))

    def _search_islands(self, clock: Clock) -> bool:
        """Search with the islands forced apart, and say whether that gave a plan."""
        incumbent, patience = self.search.incumbent, clock.share(ISLANDS_SHARE)
        model, hint = incumbent.model, incumbent.best.plan if incumbent.best else None
        incumbent.model = replace(model, closed=model.problem.timelines.after_island_gap)
        incumbent.best, incumbent.current, incumbent.exhausted = None, None, False
        incumbent.offer(hint)
        self.search.find_and_polish(clock.until(lambda: patience.expired() and incumbent.profit is None))
        if incumbent.profit is not None:
            self.method = "fam"
            self.notes.append("Islands were forced apart, in one model. The bound also covers plans that join them.")
            return True
        incumbent.model, incumbent.exhausted = model, False
        incumbent.offer(hint)
        self.notes.append("No plan was found with the islands forced apart, so they were left joined.")
        return False
