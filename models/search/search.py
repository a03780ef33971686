"""The tuned search on the single model: root LP, dives, neighbourhood search, and branch and bound where it can help."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fleetplan.models.search.bound import Prices, lagrangian_bound
from fleetplan.models.search.clock import Clock, in_parallel
from fleetplan.models.search.dive import Dive
from fleetplan.models.search.exact import branch_and_bound, could_improve
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.polish import Polisher, jittered
from fleetplan.models.search.relaxation import FINE, ROOT, SIMPLEX_COLUMNS, Relaxation, relax

EXACT_CHOICES = 6000  # beyond this many choices, branch and bound does not get past its root in minutes
PROOF_CHOICES = 40000  # but its presolve and root may still show that there is no plan
STALLED_MOVES = 12
CLOSABLE_GAP = 0.0005
LEAST_EXACT_SECONDS = 10.0


@dataclass(eq=False)
class Search:
    incumbent: Incumbent
    cores: int
    seed: int
    root: Relaxation = field(init=False)
    prices: Prices = field(init=False)

    def run(self, clock: Clock) -> None:
        self.solve_root(clock)
        self.find_and_polish(clock)

    def solve_root(self, clock: Clock) -> None:
        """Bound the profit, and set the price of slack just above what it would earn."""
        incumbent, model = self.incumbent, self.incumbent.model
        self.root = relax(model, model.problem.legal, None, ROOT, clock.share(0.3))
        self.prices = lagrangian_bound(model, self.root.iterate.duals)
        incumbent.prove(self.prices.bound)
        if self.root.slack > 0.01 and incumbent.profit is None:
            self._try_to_refute(clock.share(0.3))
        dearest = self.prices.duals[model.rows["plane_count"]].max()
        incumbent.model = model.with_slack_price(3 * max(dearest, model.aircraft_worth / 3))

    def find_and_polish(self, clock: Clock, *, dive_first: bool = True) -> None:
        clock = clock.until(self.incumbent.is_settled)
        polisher = Polisher(self.incumbent, self.root, self.prices)
        if len(self.incumbent.model.lp.profit) <= SIMPLEX_COLUMNS and not clock.expired():
            self.incumbent.step = "branch and bound"
            branch_and_bound(self.incumbent, self.incumbent.model, self.prices, clock.within(2.0), self.seed)
        streams = np.random.default_rng(self.seed).spawn(self.cores)
        jobs = [
            partial(self._work, polisher, rng, clock, dive_first, worker == 0) for worker, rng in enumerate(streams)
        ]
        in_parallel(jobs, clock)

    def _work(self, polisher: Polisher, rng: np.random.Generator, clock: Clock, dive_first: bool, proves: bool) -> None:
        incumbent = self.incumbent
        if dive_first and not clock.expired():
            incumbent.step = "dive"
            model = incumbent.model
            incumbent.offer(Dive(jittered(model, rng), model.problem.legal, self.root, rng, clock).run())
        incumbent.step = "neighbourhood search"
        if proves:
            self._sharpen_root(polisher, clock.share(0.15))
            self._alternate_with_exact(polisher, rng, clock)
        polisher.work(rng, clock)

    def _alternate_with_exact(self, polisher: Polisher, rng: np.random.Generator, clock: Clock) -> None:
        """Whenever the neighbourhoods stall, try branch and bound for as long again as the search has run."""
        incumbent, not_before = self.incumbent, 0.0
        while True:
            while not clock.expired() and not (clock.elapsed() >= not_before and self._is_exact_worthwhile(polisher)):
                polisher.work(rng, clock, moves=1)
            if clock.expired():
                return
            incumbent.step = "branch and bound"
            turn = clock.within(max(clock.elapsed(), LEAST_EXACT_SECONDS))
            branch_and_bound(incumbent, incumbent.model, self.prices, turn, self.seed)
            incumbent.step, not_before = "neighbourhood search", clock.elapsed() * 1.25

    def _is_exact_worthwhile(self, polisher: Polisher) -> bool:
        incumbent = self.incumbent
        gap = incumbent.progress().gap
        # A wide gap does not close by branching, so there the neighbourhoods are given far longer.
        patience = STALLED_MOVES * (1 if gap is None or gap < CLOSABLE_GAP else 8)
        most = PROOF_CHOICES if gap is None else EXACT_CHOICES
        return polisher.fruitless >= patience and bool(could_improve(incumbent, self.prices).sum() <= most)

    def _sharpen_root(self, polisher: Polisher, clock: Clock) -> None:
        """Go on with the root LP for as long as its bound falls by a useful part of the gap."""
        incumbent = self.incumbent
        while self.root.iterate.error > FINE.tolerance and not clock.expired():
            model = replace(incumbent.model.with_slack_price(None), closed=None)
            self.root = relax(model, model.problem.legal, self.root, FINE, clock)
            prices = lagrangian_bound(model, self.root.iterate.duals)
            fall = self.prices.bound - prices.bound
            if fall > 0:
                self.prices = polisher.prices = prices
                polisher.root = self.root
                incumbent.prove(prices.bound)
            if fall < 0.02 * min(prices.bound - (incumbent.profit or -np.inf), 0.005 * abs(prices.bound)):
                return

    def _try_to_refute(self, clock: Clock) -> None:
        """With no profit at all a legal plan earns 0, so a bound below 0 proves that there is none."""
        model = self.incumbent.model.without_profit()
        start = replace(self.root, iterate=replace(self.root.iterate, duals=0 * self.root.iterate.duals, balance=0.0))
        least_slack = relax(model, model.problem.legal, start, FINE, clock)
        if lagrangian_bound(model, least_slack.iterate.duals).bound < -1e-4:
            self.incumbent.prove(-np.inf)
