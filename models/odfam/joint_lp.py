"""The assignment and the sales in one LP, for a revenue model that is an LP itself.

Where demand is certain, bid prices jump as seats change, and cuts fitted to one fractional plan at a time close in
slowly. The joint LP finds that plan and its split together. The bound comes from that split's cut, not from it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import incidence, membership
from fleetplan.models.fam.model import Model
from fleetplan.models.odfam.cuts import Cut, with_cuts
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.odfam.parameters import JOINT_LP
from fleetplan.models.revenue.interface import LinearSales
from fleetplan.models.search.dive import Dive, perturbed, sparing_moves
from fleetplan.models.search.relaxation import Node, Relaxation, relax


class JointLps:
    """The model's forms in turn. The first, which is the smallest, also serves for dives."""

    def __init__(self, costs: Model, revenue: NetworkRevenue, forms: Iterator[LinearSales]) -> None:
        self._costs, self._revenue, self._forms = costs, revenue, forms
        self._first = self._latest = _JointLp(costs, next(forms))
        self.weights: Floats | None = None  # of options, from the tightest form that is near its optimum

    def next_split(self, clock: Clock) -> Floats:
        if self._latest.is_near and (form := next(self._forms, None)):
            self._latest = _JointLp(self._costs, form)
        split = self._latest.advance(clock)
        if self._latest.is_near:
            self.weights = self._latest.root.weights
        return split

    @property
    def is_settled(self) -> bool:
        return self._latest.rounds >= JOINT_LP.most_rounds

    def dive(self, allowed: Bools, loss: Floats, cutoff: float, rng: np.random.Generator, clock: Clock) -> Ints | None:
        """`loss` is taken from each option's profit."""
        joint, costs = (model.earning(model.earns - loss) for model in (self._first.model, self._costs))
        node, model = Node(allowed, self._first.root), perturbed(sparing_moves(joint), rng)
        return _JointDive(model, node, rng, clock, cutoff, costs=costs, revenue=self._revenue).run()


class _JointLp:
    def __init__(self, costs: Model, sales: LinearSales) -> None:
        problem, options, (rows, columns) = costs.problem, costs.problem.options, costs.lp.matrix.shape
        flown = sp.coo_array(problem.flights_in.T @ membership(options.bundle, options.bundles))
        states, option = len(problem.aircraft) + 1, flown.col.astype(np.int64)
        state = flown.row * states + options.fleet[option] % states
        on_plan = sales.on_states @ incidence(state, option, (sales.on_states.shape[1], columns))
        added = len(sales.profit)
        lp = costs.lp.with_columns(sp.csc_array((rows, added)), sales.profit, np.full(added, np.inf))
        matrix = sp.hstack([on_plan, sales.matrix], format="csr")
        lp = lp.with_rows(matrix, np.full(len(sales.side), -np.inf), sales.side)
        # It has no `point`, so it serves only to be restricted and relaxed.
        self.model = replace(costs, lp=lp, slack_price=np.pad(costs.slack_price, (0, added)))
        self.root, self.rounds = Relaxation.at_zero(self.model), 0
        self._split_of, self._first_row = sales.split_of, rows

    def advance(self, clock: Clock) -> Floats:
        """Go on with the LP, and return the split that its duals now give."""
        model = replace(self.model, closed=None)
        self.root = relax(model, model.problem.options.every, self.root if self.rounds else None, JOINT_LP.round, clock)
        self.rounds += 1
        return self._split_of(self.root.iterate.duals[self._first_row :])

    @property
    def is_near(self) -> bool:
        return self.root.iterate.error <= JOINT_LP.near or self.rounds >= JOINT_LP.near_rounds


@dataclass(kw_only=True)
class _JointDive(Dive):
    costs: Model
    revenue: NetworkRevenue

    def finish(self) -> Ints:
        """Branch and bound would be slow with the sales in it, so the last options are valued by displacement."""
        sales = self.revenue.sell(self.revenue.capacities(self.node.relaxation.weights), -np.inf)
        model = sparing_moves(with_cuts(self.costs, [Cut(self.revenue.displacement(sales))]))
        return Dive(model, self.node, self.rng, self.clock).finish()
