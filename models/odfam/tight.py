"""The default method: drive the bound down over the splits of the fares, and search for plans that ODYM confirms."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import Cut, with_cuts
from fleetplan.models.search.clock import Clock, in_parallel
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.exact import branch_and_bound
from fleetplan.models.search.polish import Polisher
from fleetplan.models.search.relaxation import FINE, SIMPLEX_COLUMNS
from fleetplan.models.search.rota import Rota

BOUND_SHARE = 0.6
DESCENT_STEPS = 8
LEAST_STEP = 0.15
STALLED_ROUNDS = 5
REFRESH_SHARE = 0.1  # of the search's time, for working out the guides again as the best plan moves


@dataclass(eq=False)
class Tight:
    benders: Benders
    cores: int
    seed: int
    best_cut: Cut = field(init=False)  # the one with the lowest bound
    best_master: MasterSolution = field(init=False)
    polisher: Polisher = field(init=False)
    _local: tuple[Floats, Floats] = field(init=False)
    _refresh_at: float = 0.0
    _refreshed_for: Ints | None = None

    def run(self, cut: Cut, master: MasterSolution, clock: Clock) -> None:
        """Go on from the leg plan's own cut and the master's solution under it."""
        benders, incumbent = self.benders, self.benders.incumbent
        self.best_cut, self.best_master = cut, master
        self.polisher = Polisher(incumbent, master.relaxation, master.prices, self._guide)
        self._local = (cut.revenue, benders.revenue.displacement(benders.best_allocation()))
        streams = benders.rng.spawn(self.cores)
        rota = Rota(self.polisher.moves(whole_dives=0))
        searchers = [partial(rota.work, rng, clock) for rng in streams[1:]]
        in_parallel([partial(self._prove_then_search, rota, streams[0], clock), *searchers], clock)

    def _prove_then_search(self, rota: Rota, rng: np.random.Generator, clock: Clock) -> None:
        benders = self.benders
        self._lower_the_bound(clock.share(BOUND_SHARE))
        benders.incumbent.step = "odfam search"
        if len(self.best_master.model.lp.profit) <= SIMPLEX_COLUMNS:
            self._close_the_gap(clock.share(0.5))
        if not clock.expired():
            benders.judge(benders.integer_plan(self.best_master, clock.share(0.3)), [self.best_cut])
        rota.work(rng, clock)

    def _lower_the_bound(self, clock: Clock) -> None:
        """The least cut is concave in the fractional plan, so Frank-Wolfe steps climb to where it is highest.

        There the master can do no better than the point that the cut was fitted to, and no split gives a lower bound.
        """
        benders, revenue, incumbent = self.benders, self.benders.revenue, self.benders.incumbent
        assert incumbent.best is not None
        incumbent.step = "odfam bound"
        centre = revenue.problem.only(incumbent.best.plan).astype(float)
        shares, master, bounds = revenue.split_at(benders.best_allocation()), self.best_master, [incumbent.bound]
        while not clock.expired() and not self._has_stalled(bounds):
            centre += max(2 / (len(bounds) + 3), LEAST_STEP) * (master.weights - centre)
            shares = revenue.tightened(shares, centre, DESCENT_STEPS)
            cut = revenue.split_cut(shares)
            master = benders.solve_master([cut], clock, valid=True)
            self._keep_if_lower(cut, master)
            bounds.append(incumbent.bound)
            benders.record(
                "lp", master.approximate_revenue, revenue.allocate(revenue.capacities(master.weights)).revenue
            )
        if not clock.expired():
            self._keep_if_lower(self.best_cut, benders.solve_master([self.best_cut], clock, valid=True, effort=FINE))

    def _has_stalled(self, bounds: list[float]) -> bool:
        gap = bounds[-1] - (self.benders.incumbent.profit or 0.0)
        return len(bounds) > STALLED_ROUNDS and bounds[-1 - STALLED_ROUNDS] - bounds[-1] < 0.01 * gap

    def _keep_if_lower(self, cut: Cut, master: MasterSolution) -> None:
        if master.prices.bound < self.best_master.prices.bound:
            self.best_cut, self.best_master = cut, master
            self.polisher.root, self.polisher.prices = master.relaxation, master.prices

    def _close_the_gap(self, clock: Clock) -> None:
        """Benders' method in whole numbers: each plan that the master prefers gets the cut that is exact at it."""
        benders, revenue = self.benders, self.benders.revenue
        cuts, seen = [revenue.tight_cut(benders.best_allocation()), self.best_cut], set()
        while not clock.expired():
            model = with_cuts(benders.incumbent.model, cuts, self.best_master.weights)
            plan = branch_and_bound(benders.incumbent, model, self.best_master.prices, clock, self.seed)
            benders.judge(plan, cuts)
            if plan is None:
                return
            if plan.tobytes() in seen:  # the gap that is left is ODYM's own tolerance
                benders.incumbent.exhausted = True
                return
            seen.add(plan.tobytes())
            cuts.insert(0, revenue.tight_cut(revenue.of_plan(plan)))

    def _guide(self, plan: Ints, rng: np.random.Generator) -> Compiled:
        """A random blend of three views of what a change would earn.

        The plan's own cut overstates every change, displacement understates changes that work together, and the cut
        with the lowest bound sees furthest.
        """
        clock, revenue = self.benders.incumbent.clock, self.benders.revenue
        if plan is not self._refreshed_for and clock.elapsed() >= self._refresh_at:
            began, self._refreshed_for, self._refresh_at = clock.elapsed(), plan, np.inf
            allocation = revenue.of_plan(plan)
            self._local = (revenue.tight_cut(allocation).revenue, revenue.displacement(allocation))
            self._refresh_at = began + (clock.elapsed() - began) / REFRESH_SHARE
        blend = np.tensordot(rng.dirichlet([0.5, 1.5, 0.7]), np.array([*self._local, self.best_cut.revenue]), axes=1)
        return with_cuts(self.benders.incumbent.model, [Cut(blend)])
