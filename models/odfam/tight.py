"""The default method: lower the bound over the splits of the fares, and search for plans that the model confirms."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.clock import Clock, in_parallel
from fleetplan.models.fam.model import Model
from fleetplan.models.lp.solving import is_small
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import Cut, blended, with_cuts
from fleetplan.models.odfam.parameters import TIGHT_CUT
from fleetplan.models.search.exact import branch_and_bound
from fleetplan.models.search.operator_selection import Operator, OperatorSelection
from fleetplan.models.search.operators import Operators


@dataclass(eq=False)
class Tight:
    benders: Benders
    best_cut: Cut  # the one with the lowest bound; at first the leg plan's own
    best_master: MasterSolution
    cores: int
    seed: int
    operators: Operators = field(init=False)
    _centre: Floats = field(init=False)
    _split: Floats = field(init=False)
    _recent: list[Cut] = field(default_factory=list)
    _rounds: int = 0
    _local: tuple[Floats, Floats] = field(init=False)
    _retiming_loss: Floats = field(init=False)
    _refresh_at: float = 0.0
    _log_at: float = 0.0
    _refreshed_for: Ints | None = None

    def run(self, clock: Clock) -> None:
        benders, incumbent, revenue = self.benders, self.benders.incumbent, self.benders.revenue
        assert incumbent.best is not None
        self.operators = Operators(incumbent, self.best_master.relaxation, self.best_master.prices, self._guide)
        self._centre = revenue.problem.options.chosen(incumbent.best.plan).astype(float)
        self._split = benders.best_sales().split
        self._local = (self.best_cut.revenue, revenue.displacement(benders.best_sales()))
        self._retiming_loss = revenue.retiming_loss(incumbent.best.plan, benders.best_sales())
        self._refreshed_for = incumbent.best.plan
        if is_small(self.best_master.model.lp):
            for _ in range(TIGHT_CUT.first_rounds):
                self._lower_the_bound(benders.rng, clock)
            self._close_the_gap(clock.share(TIGHT_CUT.exact_share))
        bound = Operator(self._lower_the_bound, TIGHT_CUT.bound_share, alone=True, owed=TIGHT_CUT.first_rounds + 1)
        selection = OperatorSelection([bound, *self.operators.listed(whole_dives=1)])
        in_parallel([partial(selection.work, rng, clock) for rng in benders.rng.spawn(self.cores)], clock)

    def _lower_the_bound(self, _: np.random.Generator, clock: Clock) -> float:
        """One round of the loop. Returns how far the bound fell.

        The least cut is concave in the fractional plan, so Frank-Wolfe steps climb to where it is highest. There the
        master can do no better than the point that the cut was fitted to, and no split gives a lower bound.
        """
        benders, revenue, before = self.benders, self.benders.revenue, self.benders.incumbent.bound
        self._rounds += 1
        step = max(2 / (self._rounds + 3), TIGHT_CUT.least_step)
        self._centre += step * ((benders.latest or self.best_master).weights - self._centre)
        self._split = revenue.tightened(self._split, self._centre)
        self._recent = [*self._recent, revenue.split_cut(self._split)][-TIGHT_CUT.kept_cuts :]
        cuts = [self.best_cut, *self._recent]
        master = benders.solve_master(cuts, clock, valid=True)
        if master.prices.bound < self.best_master.prices.bound:
            self.best_cut, self.best_master = blended(cuts, master.model, master.prices.duals), master
            self.operators.root, self.operators.prices = master.relaxation, master.prices
        benders.record("lp", master.approximate_revenue, self._true_revenue(master, clock))
        return before - benders.incumbent.bound

    def _true_revenue(self, master: MasterSolution, clock: Clock) -> float:
        """At the master's capacities. Only the log wants it, so it is left out while it would hold up the search."""
        revenue, began = self.benders.revenue, clock.elapsed()
        if began < self._log_at or clock.expired():
            return np.nan
        sales = revenue.sell(revenue.capacities(master.weights), -np.inf)
        self._log_at = began + (clock.elapsed() - began) / TIGHT_CUT.log_share
        return sales.bound

    def _close_the_gap(self, clock: Clock) -> None:
        """Benders' method in whole numbers: each plan that the master prefers gets the cut that is exact at it."""
        benders, revenue = self.benders, self.benders.revenue
        assert benders.incumbent.best is not None
        cuts, seen = [revenue.exact_cut(benders.incumbent.best.plan), self.best_cut], set()
        while not clock.expired():
            model = with_cuts(benders.incumbent.model, cuts, self.best_master.weights)
            plan = branch_and_bound(benders.incumbent, model, self.best_master.prices, clock, self.seed)
            benders.offer(plan, cuts)
            if plan is None:
                return
            if plan.tobytes() in seen:  # the gap that is left is the revenue model's own tolerance
                benders.incumbent.exhausted = True
                return
            seen.add(plan.tobytes())
            cuts.insert(0, revenue.exact_cut(plan))

    def _guide(self, plan: Ints | None, rng: np.random.Generator) -> Model:
        """A random blend of three estimates of what a change would earn.

        The plan's own cut overstates every change, displacement understates changes that work together, and the cut
        with the lowest bound is the best of them far from the plan.
        """
        clock, revenue = self.benders.incumbent.clock, self.benders.revenue
        best = self.benders.incumbent.best
        plan = best.plan if plan is None and best else plan
        if plan is not None and plan is not self._refreshed_for and clock.elapsed() >= self._refresh_at:
            began, self._refreshed_for, self._refresh_at = clock.elapsed(), plan, np.inf
            sales = revenue.of_plan(plan)
            self._local = (revenue.split_cut(sales.split).revenue, revenue.displacement(sales))
            self._retiming_loss = revenue.retiming_loss(plan, sales)
            self._refresh_at = began + (clock.elapsed() - began) / TIGHT_CUT.refresh_share
        is_far = self._rounds > TIGHT_CUT.first_rounds and rng.random() < TIGHT_CUT.far_chance
        odds = TIGHT_CUT.far_blend if is_far else TIGHT_CUT.near_blend
        blend = np.tensordot(rng.dirichlet(odds), np.array([*self._local, self.best_cut.revenue]), axes=1)
        return with_cuts(self.benders.incumbent.model, [Cut(blend - self._retiming_loss)])
