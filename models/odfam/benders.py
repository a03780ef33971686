"""What every ODFAM method shares: the master, solved as one model or by station decomposition, and the log."""

from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import Prices, lagrangian_bound
from fleetplan.models.fam.model import Model
from fleetplan.models.lp.solving import Effort
from fleetplan.models.odfam.cuts import Cut, with_cuts
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.odfam.parameters import BENDERS
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.sdm.decompose import integer_plan
from fleetplan.models.sdm.generation import Generation
from fleetplan.models.search.dive import Dive
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.relaxation import Node, Relaxation, relax


@dataclass(frozen=True, eq=False)
class MasterSolution:
    model: Model
    relaxation: Relaxation  # of the single model
    prices: Prices  # its bound is proven only if every cut is valid
    weights: Floats
    approximate_revenue: float
    cost: float


@dataclass(eq=False)
class Benders:
    incumbent: Incumbent  # its model earns no revenue; the revenue model's comes in as the correction
    revenue: NetworkRevenue
    generation: Generation | None
    rng: np.random.Generator
    latest: MasterSolution | None = None
    log: list[tuple[int, str, float, float, float, float, float]] = field(default_factory=list)

    def solve_master(
        self, cuts: list[Cut], clock: Clock, *, valid: bool, effort: Effort = BENDERS.master
    ) -> MasterSolution:
        """Solve the LP under the cuts, proving its bound if they are `valid` for every plan."""
        costs, options, before = self.incumbent.model, self.incumbent.model.problem.options, self.latest
        model = with_cuts(costs, cuts, before.weights if before else None)
        relaxation = mixed = relax(model, options.every, before.relaxation if before else None, effort, clock)
        prices = lagrangian_bound(model, relaxation.iterate.duals)
        bound = prices.bound
        if self.generation and not clock.expired():  # one round of columns for each round of cuts
            answer = self.generation.run(model, relaxation, clock, most_majors=1)
            bound = min(bound, self.generation.bound)
            if not answer.relaxation.needs_slack and answer.relaxation.value > bound - BENDERS.trusted_gap * abs(bound):
                mixed = answer.relaxation
        if valid:
            self.incumbent.prove(bound)
        weights = options.normalised(mixed.weights)
        cost = -costs.value(mixed.iterate.values[: len(costs.lp.profit)])
        self.latest = MasterSolution(model, relaxation, prices, weights, min(cut.at(weights) for cut in cuts), cost)
        return self.latest

    def integer_plan(self, master: MasterSolution, clock: Clock) -> Ints | None:
        if self.generation and self.generation.answer:
            return integer_plan(master.model, self.generation, self.generation.answer, self.rng, clock)
        return Dive(master.model, Node(master.model.problem.options.every, master.relaxation), self.rng, clock).run()

    def best_sales(self) -> Sales:
        assert self.incumbent.best is not None  # the leg plan, at the least
        return self.revenue.of_plan(self.incumbent.best.plan)

    def record(self, phase: str, approximate_revenue: float, true_revenue: float) -> None:
        now = self.incumbent.progress()
        profit, bound = (np.nan if value is None else value for value in (now.profit, now.bound))
        self.log.append((len(self.log), phase, now.seconds, approximate_revenue, true_revenue, profit, bound))
        true = "" if np.isnan(true_revenue) else f", true {true_revenue:,.0f}"
        self.incumbent.detail = f"iteration {len(self.log) - 1}: approximate revenue {approximate_revenue:,.0f}{true}"

    def offer(self, plan: Ints | None, cuts: list[Cut]) -> None:
        """Offer an integer plan, and log what the cuts and the revenue model each make of it."""
        if plan is not None:
            self.incumbent.offer(plan)
            chosen = self.incumbent.model.problem.options.chosen(plan).astype(float)
            self.record("integer", min(cut.at(chosen) for cut in cuts), self.revenue.of_plan(plan).bound)
