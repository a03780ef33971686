"""The order of work in the solve stage, and its share of the time."""

from dataclasses import dataclass, field, replace
from functools import partial

from fleetplan.models.common.clock import Clock, in_parallel
from fleetplan.models.network.time_space import Network
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.decompose import Decomposition, start_generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.other_solver import solve_with
from fleetplan.models.search.search import Search
from fleetplan.models.stages.parameters import TIME
from fleetplan.models.stages.purity_cost import bound_without_purity


@dataclass(eq=False)
class LegSearch:
    scenario: Scenario
    network: Network
    hubs: Hubs
    search: Search
    method: str
    notes: list[str]
    spent: float  # seconds that went on the fixed schedule
    sdm_iterations: list[tuple[float, ...]] = field(default_factory=list)
    impure_bound: float | None = None

    @property
    def incumbent(self) -> Incumbent:
        return self.search.incumbent

    @property
    def budget(self) -> Clock:
        return self._first_part(TIME.before_odfam if self.scenario.wants_network_revenue else 1.0)

    def _first_part(self, share: float) -> Clock:
        clock = self.incumbent.clock
        return replace(
            clock, deadline=clock.started + self.spent + share * (clock.deadline - clock.started - self.spent)
        )

    def run(self) -> None:
        search, incumbent = self.search, self.incumbent
        clock = incumbent.clock.until(self._may_hand_over).until(lambda: self.incumbent.proven_infeasible)
        in_parallel([partial(search.solve_root, clock), partial(self._examine_purity, clock)], clock)
        if clock.expired() or (self.scenario.settings.force_islands and self._search_islands(clock)):
            return
        if self.method == "sdm":
            generation = start_generation(incumbent.model, self.hubs, self.scenario.settings, search.cores)
            self.sdm_iterations = generation.log
            Decomposition(search, generation).run(clock, self.budget)
        else:
            search.find_and_improve(clock)

    def run_other_solver(self) -> None:
        """It cannot be watched as it works, so it is started again if its share of the time gave no good start."""
        incumbent, name = self.incumbent, self.scenario.settings.solver
        in_parallel([partial(self.search.solve_root, incumbent.clock.share(TIME.aside))], incumbent.clock)
        finished = solve_with(name, incumbent, self.budget)
        gap = incumbent.progress().gap
        if finished or incumbent.proven_infeasible or not self.scenario.wants_network_revenue:
            return
        longer = self._first_part(1.0 if gap is None else TIME.longest_before_odfam)
        if (gap is None or gap > TIME.good_start_gap) and not longer.expired():
            solve_with(name, incumbent, longer, good_enough=TIME.good_start_gap)

    def _may_hand_over(self) -> bool:
        """Whether ODFAM should have the rest of the time."""
        now = self.incumbent.progress()
        if now.gap is None or not self.scenario.wants_network_revenue or not self.budget.expired():
            return False
        return now.gap <= TIME.good_start_gap or self._first_part(TIME.longest_before_odfam).expired()

    def _examine_purity(self, clock: Clock) -> None:
        self.search.probe(clock.share(TIME.aside))
        settings = self.scenario.settings
        if settings.objective == "profit" and (settings.purity != "none" or self.scenario.stations["max_fleets"].any()):
            money = self.incumbent.model.problem.money
            self.impure_bound = bound_without_purity(self.scenario, self.network, money, clock.share(TIME.aside))

    def _search_islands(self, clock: Clock) -> bool:
        """Search with the islands forced apart, and say whether that gave a plan."""
        whole, patience = self.search, clock.share(TIME.islands)
        joined = whole.incumbent
        model = replace(joined.model, closed=joined.model.problem.timelines.after_island_gap)
        apart = Incumbent(model, joined.clock, joined.wanted_gap, bound=joined.bound, history=joined.history)
        apart.slack_price = joined.slack_price
        apart.offer(joined.best.plan if joined.best else None)
        self.search = whole.continued_with(apart)
        self.search.find_and_improve(clock.until(lambda: patience.expired() and apart.profit is None))
        if apart.profit is not None:
            self.method = "fam"
            self.notes.append("Islands were forced apart, in one model. The bound also covers plans that join them.")
            return True
        self.search = whole
        self.notes.append("No plan was found with the islands forced apart, so they were left joined.")
        return False
