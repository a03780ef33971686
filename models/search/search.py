"""The search on the single model: root LP, dives, large neighbourhood search, and branch and bound where it helps."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fleetplan.models.common.clock import Clock, in_parallel
from fleetplan.models.fam.bound import Prices, lagrangian_bound
from fleetplan.models.fam.rules import plane_count
from fleetplan.models.lp.solving import is_small
from fleetplan.models.search.exact import branch_and_bound, could_improve
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.operator_selection import Operator, OperatorSelection
from fleetplan.models.search.operators import Operators
from fleetplan.models.search.parameters import EXACT, RELAXATION, SELECTION
from fleetplan.models.search.relaxation import Relaxation, is_refuted, relax


@dataclass(eq=False)
class Search:
    incumbent: Incumbent
    cores: int
    seed: int
    wants_bound: bool = True  # beyond the root's
    operators: Operators = field(init=False)
    _tree: list[Operator] = field(default_factory=list)

    def __post_init__(self) -> None:
        """There is a bound however soon the time is up."""
        model = self.incumbent.model
        self.operators = Operators(self.incumbent, Relaxation.at_zero(model), lagrangian_bound(model))
        self.incumbent.prove(self.prices.bound)

    @property
    def root(self) -> Relaxation:
        return self.operators.root

    @property
    def prices(self) -> Prices:
        return self.operators.prices

    def continued_with(self, incumbent: Incumbent) -> "Search":
        """A search from the same root, for an incumbent whose model has the same rows and columns."""
        search = Search(incumbent, self.cores, self.seed, self.wants_bound)
        search.operators = Operators(incumbent, self.root, self.prices)
        return search

    def run(self, clock: Clock) -> None:
        self.solve_root(clock)
        self.find_and_improve(clock)

    def solve_root(self, clock: Clock) -> None:
        """Bound the profit, and price slack so that a dive avoids it."""
        incumbent, model = self.incumbent, self.incumbent.model
        root = relax(model, model.problem.options.every, None, RELAXATION.root, clock.share(EXACT.root_share))
        self.operators = Operators(incumbent, root, lagrangian_bound(model, root.iterate.duals))
        incumbent.prove(self.prices.bound)
        is_in_doubt, every = root.needs_slack and incumbent.profit is None, model.problem.options.every
        if is_in_doubt and is_refuted(model, every, root, RELAXATION.fine, clock.share(EXACT.root_share)):
            incumbent.prove(-np.inf)
        incumbent.price_slack(self.prices.duals[model.rows(plane_count)].max())

    def probe(self, clock: Clock) -> None:
        """HiGHS's presolve sees at once that purity chains more flights to one fleet than any fleet can fly."""
        incumbent, problem = self.incumbent, self.incumbent.model.problem
        is_in_reach = len(problem.options) <= EXACT.most_options_to_refute
        if incumbent.profit is None and problem.types.has_hard_limits and is_in_reach:
            branch_and_bound(incumbent, incumbent.model, self.prices, clock.within(EXACT.probe_seconds), self.seed)

    def find_and_improve(self, clock: Clock, further: Sequence[Operator] = ()) -> None:
        incumbent, clock = self.incumbent, clock.until(self.incumbent.is_settled)
        if is_small(incumbent.model.lp) and not clock.expired():
            incumbent.step = "branch and bound"
            branch_and_bound(incumbent, incumbent.model, self.prices, clock.within(EXACT.first_seconds), self.seed)
        if clock.expired():
            return
        incumbent.step = "search"
        dives = max(self.cores - sum(operator.owed for operator in further), 1)
        sharpen = Operator(self._sharpen_root, SELECTION.root_share, alone=True)
        self._tree = self.operators.of_the_tree(lambda: incumbent.model) if self.wants_bound else []
        selection = OperatorSelection([*further, *self.operators.listed(dives), sharpen, *self._tree])
        first, *others = np.random.default_rng(self.seed).spawn(self.cores)
        jobs = [partial(selection.work, rng, clock) for rng in others]
        in_parallel([partial(self._work_and_prove, selection, first, clock), *jobs], clock)

    def _work_and_prove(self, selection: OperatorSelection, rng: np.random.Generator, clock: Clock) -> None:
        """Whenever the moves stall, try branch and bound for as long again as the search has run."""
        incumbent, not_before = self.incumbent, 0.0
        while not clock.expired():
            if clock.elapsed() < not_before or not self._is_exact_worthwhile(selection.moves_without_gain):
                selection.make_move(rng, clock)
                continue
            incumbent.step = "branch and bound"
            turn = clock.within(max(clock.elapsed(), EXACT.least_seconds))
            branch_and_bound(incumbent, incumbent.model, self.prices, turn, self.seed)
            incumbent.step, not_before = "search", (1 + EXACT.pause) * clock.elapsed()

    def _is_exact_worthwhile(self, moves_without_gain: int) -> bool:
        gap = self.incumbent.progress().gap
        patience = EXACT.patience[0 if gap is None else 1 if gap < EXACT.closable_gap else 2]
        if any(operator.is_ready() for operator in self._tree):  # which proves far more in the time
            patience = max(EXACT.patience)
        most = EXACT.most_options_to_refute if gap is None else EXACT.most_options
        return moves_without_gain >= patience and bool(could_improve(self.incumbent, self.prices).sum() <= most)

    def _sharpen_root(self, _: np.random.Generator, clock: Clock) -> float:
        """Go on with the root LP, and return how far the bound fell."""
        if self.root.iterate.error <= RELAXATION.fine.tolerance:
            return 0.0
        model, operators = replace(self.incumbent.model, closed=None), self.operators
        operators.root = relax(model, model.problem.options.every, self.root, RELAXATION.fine, clock)
        operators.prices = min(self.prices, lagrangian_bound(model, self.root.iterate.duals), key=lambda p: p.bound)
        return self.incumbent.prove(self.prices.bound)
