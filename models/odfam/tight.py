"""The default method: lower the bound over the splits of the fares, and search for plans that the model confirms."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import Cut, blended, with_cuts
from fleetplan.models.search.clock import Clock, in_parallel
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.exact import branch_and_bound
from fleetplan.models.search.polish import Polisher
from fleetplan.models.search.relaxation import SIMPLEX_COLUMNS
from fleetplan.models.search.rota import Move, Rota

LEAST_STEP = 0.05
FIRST_ROUNDS = 3
KEPT_CUTS = 2  # the latest, beside the blend of all before them
# Dirichlet weights of the plan's own cut, displacement and the cut with the lowest bound
NEAR_BLEND, FAR_BLEND = (0.3, 6.0, 0.7), (0.1, 3.0, 3.0)
REFRESH_SHARE = 0.1  # of the search's time, for working out the guides again as the plan moves
LOG_SHARE = 0.03  # of the time, for valuing fractional plans


@dataclass(eq=False)
class Tight:
    benders: Benders
    best_cut: Cut  # the one with the lowest bound; at first the leg plan's own
    best_master: MasterSolution
    cores: int
    seed: int
    polisher: Polisher = field(init=False)
    _centre: Floats = field(init=False)
    _split: Floats = field(init=False)
    _recent: list[Cut] = field(default_factory=list)
    _rounds: int = 0
    _local: tuple[Floats, Floats] = field(init=False)
    _refresh_at: float = 0.0
    _log_at: float = 0.0
    _refreshed_for: Ints | None = None

    def run(self, clock: Clock) -> None:
        benders, incumbent, revenue = self.benders, self.benders.incumbent, self.benders.revenue
        assert incumbent.best is not None
        self.polisher = Polisher(incumbent, self.best_master.relaxation, self.best_master.prices, self._guide)
        self._centre = revenue.problem.only(incumbent.best.plan).astype(float)
        self._split = benders.best_sales().split
        self._local = (self.best_cut.revenue, revenue.displacement(benders.best_sales()))
        self._refreshed_for = incumbent.best.plan
        if len(self.best_master.model.lp.profit) <= SIMPLEX_COLUMNS:
            for _ in range(FIRST_ROUNDS):
                self._lower_the_bound(benders.rng, clock)
            self._close_the_gap(clock.share(0.3))
        bound = Move("bound", self._lower_the_bound, least_share=0.3, alone=True, owed=FIRST_ROUNDS + 1)
        rota = Rota([bound, *self.polisher.moves(whole_dives=1)])
        in_parallel([partial(rota.work, rng, clock) for rng in benders.rng.spawn(self.cores)], clock)

    def _lower_the_bound(self, _: np.random.Generator, clock: Clock) -> float:
        """One round of the loop. Returns how far the bound fell.

        The least cut is concave in the fractional plan, so Frank-Wolfe steps climb to where it is highest. There the
        master can do no better than the point that the cut was fitted to, and no split gives a lower bound.
        """
        benders, revenue, before = self.benders, self.benders.revenue, self.benders.incumbent.bound
        self._rounds += 1
        step = max(2 / (self._rounds + 3), LEAST_STEP)
        self._centre += step * ((benders.latest or self.best_master).weights - self._centre)
        self._split = revenue.tightened(self._split, self._centre)
        self._recent = [*self._recent, revenue.split_cut(self._split)][-KEPT_CUTS:]
        cuts = [self.best_cut, *self._recent]
        master = benders.solve_master(cuts, clock, valid=True)
        if master.prices.bound < self.best_master.prices.bound:
            self.best_cut, self.best_master = blended(cuts, master.model, master.prices.duals), master
            self.polisher.root, self.polisher.prices = master.relaxation, master.prices
        benders.record("lp", master.approximate_revenue, self._true_revenue(master, clock))
        return before - benders.incumbent.bound

    def _true_revenue(self, master: MasterSolution, clock: Clock) -> float:
        """At the master's capacities. Only the log wants it, so it is left out while it would hold up the search."""
        revenue, began = self.benders.revenue, clock.elapsed()
        if began < self._log_at or clock.expired():
            return np.nan
        sales = revenue.sell(revenue.capacities(master.weights), -np.inf)
        self._log_at = began + (clock.elapsed() - began) / LOG_SHARE
        return sales.bound

    def _close_the_gap(self, clock: Clock) -> None:
        """Benders' method in whole numbers: each plan that the master prefers gets the cut that is exact at it."""
        benders, revenue = self.benders, self.benders.revenue
        cuts, seen = [revenue.tight_cut(benders.best_sales()), self.best_cut], set()
        while not clock.expired():
            model = with_cuts(benders.incumbent.model, cuts, self.best_master.weights)
            plan = branch_and_bound(benders.incumbent, model, self.best_master.prices, clock, self.seed)
            benders.judge(plan, cuts)
            if plan is None:
                return
            if plan.tobytes() in seen:  # the gap that is left is the revenue model's own tolerance
                benders.incumbent.exhausted = True
                return
            seen.add(plan.tobytes())
            cuts.insert(0, revenue.tight_cut(revenue.of_plan(plan)))

    def _guide(self, plan: Ints | None, rng: np.random.Generator) -> Compiled:
        """A random blend of three views of what a change would earn.

        The plan's own cut overstates every change, displacement understates changes that work together, and the cut
        with the lowest bound sees furthest, so a whole new plan follows mostly that.
        """
        clock, revenue = self.benders.incumbent.clock, self.benders.revenue
        best = self.benders.incumbent.best
        plan = best.plan if plan is None and best else plan
        if plan is not None and plan is not self._refreshed_for and clock.elapsed() >= self._refresh_at:
            began, self._refreshed_for, self._refresh_at = clock.elapsed(), plan, np.inf
            sales = revenue.of_plan(plan)
            self._local = (revenue.tight_cut(sales).revenue, revenue.displacement(sales))
            self._refresh_at = began + (clock.elapsed() - began) / REFRESH_SHARE
        odds = FAR_BLEND if self._rounds > FIRST_ROUNDS and rng.random() < 0.5 else NEAR_BLEND
        blend = np.tensordot(rng.dirichlet(odds), np.array([*self._local, self.best_cut.revenue]), axes=1)
        return with_cuts(self.benders.incumbent.model, [Cut(blend)])
