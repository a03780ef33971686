"""The tuned search on the single model: root LP, dives, neighbourhood search, and branch and bound where it helps."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fleetplan.models.search.bound import Prices, lagrangian_bound
from fleetplan.models.search.clock import Clock, in_parallel
from fleetplan.models.search.exact import branch_and_bound, could_improve
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.lp import Iterate
from fleetplan.models.search.polish import Polisher
from fleetplan.models.search.relaxation import FINE, ROOT, SIMPLEX_COLUMNS, Relaxation, relax
from fleetplan.models.search.rota import Move, Rota

EXACT_CHOICES = 6000  # beyond this many choices, branch and bound does not get past its root in minutes
PROOF_CHOICES = 40000  # but its presolve and root may still show that there is no plan
STALLED_MOVES = 15
CLOSABLE_GAP = 0.0005
LEAST_EXACT_SECONDS = 10.0
PROBE_SECONDS = 1.5


@dataclass(eq=False)
class Search:
    incumbent: Incumbent
    cores: int
    seed: int
    polisher: Polisher = field(init=False)

    def __post_init__(self) -> None:
        """Zero prices give a bound, if a loose one, so there is one however soon the time is up."""
        model = self.incumbent.model
        rows, columns = model.lp.matrix.shape
        nothing = Relaxation(Iterate(np.zeros(columns), np.zeros(rows)), np.zeros(model.problem.legal.shape), 0.0, 0.0)
        self.polisher = Polisher(self.incumbent, nothing, lagrangian_bound(model, nothing.iterate.duals))
        self.incumbent.prove(self.prices.bound)

    @property
    def root(self) -> Relaxation:
        return self.polisher.root

    @property
    def prices(self) -> Prices:
        return self.polisher.prices

    def run(self, clock: Clock) -> None:
        self.solve_root(clock)
        self.find_and_polish(clock)

    def solve_root(self, clock: Clock) -> None:
        """Bound the profit, and price slack so that a dive shuns it."""
        incumbent, model = self.incumbent, self.incumbent.model
        root = relax(model, model.problem.legal, None, ROOT, clock.share(0.3))
        self.polisher = Polisher(incumbent, root, lagrangian_bound(model, root.iterate.duals))
        incumbent.prove(self.prices.bound)
        if root.slack > 0.01 and incumbent.profit is None:
            self._try_to_refute(clock.share(0.3))
        dearest = self.prices.duals[model.rows["plane_count"]].max()
        incumbent.model = model.with_slack_price(max(4 * dearest, 10 * model.aircraft_worth))

    def probe(self, clock: Clock) -> None:
        """HiGHS's presolve sees at once that purity chains more flights to one fleet than any fleet can fly."""
        incumbent, problem = self.incumbent, self.incumbent.model.problem
        if (
            incumbent.profit is None
            and np.isfinite(problem.stated_limit).any()
            and problem.legal.sum() <= PROOF_CHOICES
        ):
            branch_and_bound(incumbent, incumbent.model, self.prices, clock.within(PROBE_SECONDS), self.seed)

    def find_and_polish(self, clock: Clock, further_moves: Sequence[Move] = ()) -> None:
        incumbent, clock = self.incumbent, clock.until(self.incumbent.is_settled)
        if len(incumbent.model.lp.profit) <= SIMPLEX_COLUMNS and not clock.expired():
            incumbent.step = "branch and bound"
            branch_and_bound(incumbent, incumbent.model, self.prices, clock.within(2.0), self.seed)
        if clock.expired():
            return
        incumbent.step = "search"
        dives = max(self.cores - sum(move.owed for move in further_moves), 1)
        sharpen = Move("root", self._sharpen_root, least_share=0.05, alone=True)
        rota = Rota([*further_moves, *self.polisher.moves(dives), sharpen])
        first, *others = np.random.default_rng(self.seed).spawn(self.cores)
        jobs = [partial(rota.work, rng, clock) for rng in others]
        in_parallel([partial(self._work_and_prove, rota, first, clock), *jobs], clock)

    def _work_and_prove(self, rota: Rota, rng: np.random.Generator, clock: Clock) -> None:
        """Whenever the moves stall, try branch and bound for as long again as the search has run."""
        incumbent, not_before = self.incumbent, 0.0
        while not clock.expired():
            if clock.elapsed() < not_before or not self._is_exact_worthwhile(rota):
                rota.make_one(rng, clock)
                continue
            incumbent.step = "branch and bound"
            turn = clock.within(max(clock.elapsed(), LEAST_EXACT_SECONDS))
            branch_and_bound(incumbent, incumbent.model, self.prices, turn, self.seed)
            incumbent.step, not_before = "search", 1.25 * clock.elapsed()

    def _is_exact_worthwhile(self, rota: Rota) -> bool:
        gap = self.incumbent.progress().gap
        # A wide gap does not close by branching, so there the other moves are given far longer.
        patience = STALLED_MOVES * (0.5 if gap is None else 1 if gap < CLOSABLE_GAP else 10)
        most = PROOF_CHOICES if gap is None else EXACT_CHOICES
        return rota.fruitless >= patience and bool(could_improve(self.incumbent, self.prices).sum() <= most)

    def _sharpen_root(self, _: np.random.Generator, clock: Clock) -> float:
        """Go on with the root LP, and return how far the bound fell."""
        polisher = self.polisher
        if polisher.root.iterate.error <= FINE.tolerance:
            return 0.0
        model = replace(self.incumbent.model.with_slack_price(None), closed=None)
        polisher.root = relax(model, model.problem.legal, polisher.root, FINE, clock)
        polisher.prices = min(polisher.prices, lagrangian_bound(model, self.root.iterate.duals), key=lambda p: p.bound)
        return self.incumbent.prove(polisher.prices.bound)

    def _try_to_refute(self, clock: Clock) -> None:
        """With no profit at all a legal plan earns 0, so a bound below 0 proves that there is none."""
        model = self.incumbent.model.without_profit()
        start = replace(self.root, iterate=replace(self.root.iterate, duals=0 * self.root.iterate.duals, balance=0.0))
        least_slack = relax(model, model.problem.legal, start, FINE, clock)
        if lagrangian_bound(model, least_slack.iterate.duals).bound < -1e-4:
            self.incumbent.prove(-np.inf)
