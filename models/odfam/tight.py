"""The default method: lower the bound over the splits of the fares, and search for plans that the model confirms."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.clock import Clock, in_parallel
from fleetplan.models.fam.model import Model
from fleetplan.models.lp.solving import is_small
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import Cut, blended, with_cuts
from fleetplan.models.odfam.joint_lp import JointLps
from fleetplan.models.odfam.parameters import JOINT_LP, TIGHT_CUT
from fleetplan.models.revenue.interface import IsLinear
from fleetplan.models.search.exact import branch_and_bound
from fleetplan.models.search.neighbourhoods import Neighbourhood, some_fleets, some_stations, time_band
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
    _bounding: Model = field(init=False)  # with the best cut
    _centre: Floats = field(init=False)
    _split: Floats = field(init=False)
    _joint: JointLps | None = None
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
        self._split, self._bounding = benders.best_sales().split, with_cuts(incumbent.model, [self.best_cut])
        self._local = (self.best_cut.revenue, revenue.displacement(benders.best_sales()))
        self._retiming_loss = revenue.retiming_loss(incumbent.best.plan, benders.best_sales())
        self._refreshed_for = incumbent.best.plan
        if isinstance(revenue.model, IsLinear):
            self._joint = JointLps(incumbent.model, revenue, revenue.model.linear_forms(revenue.seats))
        if is_small(self.best_master.model.lp):
            for _ in range(TIGHT_CUT.first_rounds):
                self._lower_the_bound(benders.rng, clock)
            self._close_the_gap(clock.share(TIGHT_CUT.exact_share))
        bound = Operator(self._lower_the_bound, TIGHT_CUT.bound_share, alone=True, owed=TIGHT_CUT.first_rounds + 1)
        if joint := self._joint:
            bound.least_share, bound.is_ready = JOINT_LP.bound_share, lambda: not joint.is_settled
        tree = self.operators.of_the_tree(lambda: self._bounding if self._rounds > TIGHT_CUT.first_rounds else None)
        selection = OperatorSelection([bound, *self.operators.listed(whole_dives=1), *self._joint_dives(), *tree])
        in_parallel([partial(selection.work, rng, clock) for rng in benders.rng.spawn(self.cores)], clock)

    def _lower_the_bound(self, _: np.random.Generator, clock: Clock) -> float:
        """One round of the loop. Returns how far the bound fell.

        The least cut is concave in the fractional plan, so Frank-Wolfe steps climb to where it is highest. There the
        master can do no better than the point that the cut was fitted to, and no split gives a lower bound.
        For a revenue model that is an LP, the joint LP finds that point.
        """
        benders, revenue, before = self.benders, self.benders.revenue, self.best_master.prices.bound
        self._rounds += 1
        if self._joint:
            self._split = self._joint.next_split(clock)
        else:
            step = max(2 / (self._rounds + 3), TIGHT_CUT.least_step)
            self._centre += step * ((benders.latest or self.best_master).weights - self._centre)
            self._split = revenue.tightened(self._split, self._centre)
        self._recent = [*self._recent, revenue.split_cut(self._split)][-TIGHT_CUT.kept_cuts :]
        cuts = [self.best_cut, *self._recent]
        master = benders.solve_master(cuts, clock, valid=True)
        if master.prices.bound < self.best_master.prices.bound:
            self.best_cut, self.best_master = blended(cuts, master.model, master.prices.duals), master
            self.operators.root, self.operators.prices = master.relaxation, master.prices
            self._bounding = with_cuts(benders.incumbent.model, [self.best_cut])
        benders.record("lp", master.approximate_revenue, self._true_revenue(master, clock))
        return before - self.best_master.prices.bound

    def _joint_dives(self) -> list[Operator]:
        if (joint := self._joint) is None:
            return []
        moves = [partial(self._dive_jointly, joint, kind) for kind in (time_band, some_stations, some_fleets)]
        return [Operator(move, JOINT_LP.dive_share, lambda: joint.weights is not None) for move in moves]

    def _dive_jointly(self, joint: JointLps, kind: Neighbourhood, rng: np.random.Generator, clock: Clock) -> float:
        """It is slow, but it sees what the changes do together, which no estimate by option does."""
        incumbent, around = self.benders.incumbent, self.benders.incumbent.current
        assert around is not None
        assert joint.weights is not None
        near = replace(self.operators.centre(incumbent.model, around, rng), weights=joint.weights)
        allowed = kind(near, len(near.weights) * np.exp(rng.uniform(*np.log(JOINT_LP.dive_sizes))))
        cutoff = around.profit - incumbent.threshold()
        return incumbent.offer(joint.dive(allowed, self._retiming_loss, cutoff, rng, clock), around)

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
