"""Branch and bound on the stations' types, best bound first, with the first-order solver at the nodes.

Under purity the LP gives a station a part of each of several types, and most of the gap comes of that. A legal plan
lies in an open node, or in one that was set aside, or earns no more than the best. The highest of those is a bound.
"""

import bisect
import threading
from dataclasses import dataclass, field, replace

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.lp.highs import Options, solve_mip
from fleetplan.models.lp.solving import Effort
from fleetplan.models.search.branching import Branching, PseudoCosts, branches, score
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.parameters import EXACT, TREE
from fleetplan.models.search.relaxation import Relaxation, is_refuted, relax


@dataclass(frozen=True, eq=False)
class TreeNode:
    bound: float  # Lagrangian, so it holds however rough the relaxation is
    allowed: Bools
    present: Bools  # stations x types
    relaxation: Relaxation
    depth: int = 0
    solves: int = 0


@dataclass(eq=False)
class StationTree:
    incumbent: Incumbent
    _open: list[TreeNode] = field(default_factory=list)  # by rising bound
    _in_hand: set[TreeNode] = field(default_factory=set)
    _set_aside: float = -np.inf  # the highest bound of a node that is taken no further
    _costs: PseudoCosts | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def best_node(self) -> TreeNode | None:
        return next(iter(self._open[-1:]), None)

    def has_work(self) -> bool:
        node = self.best_node
        return self._costs is None or (node is not None and node.bound > max(self._cutoff, self._set_aside))

    def step(self, model: Model, root: Relaxation, clock: Clock) -> float:
        """Work on the best node, and return how far the bound fell. `model` may change, but never understate a plan."""
        with self._lock:
            if self._costs is None:
                types, self._costs = model.problem.types, PseudoCosts(model.problem)
                none = np.zeros((len(types.limit), types.count), dtype=bool)
                self._open.append(TreeNode(np.inf, types.within_limits(model.problem.options.every), none, root))
            if not self._open:
                return 0.0
            self._in_hand.add(node := self._open.pop())
        children, finished = self._expand(model, node, self._costs, clock)
        with self._lock:
            self._in_hand.remove(node)
            for child in children:
                bisect.insort(self._open, child, key=lambda one: one.bound)
            self._set_aside, room = max(self._set_aside, finished), TREE.most_numbers // sum(model.lp.matrix.shape)
            while self._open and (len(self._open) > room or self._open[0].bound <= self._cutoff):
                self._set_aside = max(self._set_aside, self._open.pop(0).bound)
            bound = max(self._cutoff, self._set_aside, *(one.bound for one in (*self._in_hand, *self._open[-1:])))
        return self.incumbent.prove(bound)

    @property
    def _cutoff(self) -> float:
        profit = self.incumbent.profit
        return -np.inf if profit is None else profit

    def _expand(self, model: Model, node: TreeNode, costs: PseudoCosts, clock: Clock) -> tuple[list[TreeNode], float]:
        """The nodes that take its place, and the bound of any part of it that is finished with."""
        loose = min(TREE.loose * model.aircraft_worth, TREE.loose_share * (node.bound - self._cutoff))
        if node.solves < TREE.most_solves and node.bound - node.relaxation.value >= loose:
            effort = Effort(TREE.node.tolerance / 2**node.solves, TREE.node.most_steps * 2**node.solves)
            return [self._solved(model, node, effort, clock)], -np.inf
        ranked = costs.ranked(node.relaxation.weights, node.present)
        if not ranked:
            return self._solve_leaf(model, node, clock)
        if node.depth < TREE.first_depth:
            ranked = ranked[: TREE.first_tries]
        else:
            ranked = [ranked[0], *(on for on in ranked[1 : TREE.tries] if not on.is_known)]
        tried = [self._branch(model, node, on, clock) for on in ranked]
        for on, (_, falls) in zip(ranked, tried, strict=True):
            costs.learn(on, falls)
        return max(tried, key=lambda pair: float(score(*pair[1])))[0], -np.inf

    def _branch(self, model: Model, node: TreeNode, on: Branching, clock: Clock) -> tuple[list[TreeNode], Floats]:
        """The children, and how far the LP's value falls in each."""
        child = replace(node, depth=node.depth + 1, solves=0)
        children = [
            self._solved(model, replace(child, allowed=allowed, present=present), TREE.node, clock)
            for allowed, present in branches(model.problem, node.allowed, node.present, on)
        ]
        values = np.array([min(child.relaxation.value, child.bound) for child in children])
        most = np.clip(node.relaxation.value - self._cutoff, 0, TREE.most_fall * model.aircraft_worth)
        return children, (node.relaxation.value - values).clip(0, most)

    def _solved(self, model: Model, node: TreeNode, effort: Effort, clock: Clock) -> TreeNode:
        allowed, present = node.allowed, node.present
        if not model.problem.options.covers(allowed):
            return replace(node, bound=-np.inf)
        found = relax(model, allowed, node.relaxation, effort, clock, present=present)
        prices, cutoff = lagrangian_bound(model, found.iterate.duals, allowed, present), self._cutoff
        if found.needs_slack and cutoff == -np.inf and is_refuted(model, allowed, found, TREE.refuting, clock, present):
            return replace(node, bound=-np.inf)
        allowed = allowed & (prices.reduced_cost <= max(prices.bound - cutoff, 0))
        return TreeNode(min(node.bound, prices.bound), allowed, present, found, node.depth, node.solves + 1)

    def _solve_leaf(self, model: Model, node: TreeNode, clock: Clock) -> tuple[list[TreeNode], float]:
        """The stations' types are whole, and the flights are for HiGHS, which has longer each time."""
        if model.problem.options.undecided(node.allowed).sum() > EXACT.most_options:
            return [], node.bound
        part = restrict(model, node.allowed, present=node.present)
        options: Options = {"mip_rel_gap": EXACT.gap_share * self.incumbent.wanted_gap}
        answer = solve_mip(part.lp, clock.within(TREE.leaf_seconds * 2**node.solves), options=options)
        self.incumbent.offer(None if answer.values is None else part.plan(answer.values))
        bound = min(node.bound, answer.bound)
        return ([], bound) if answer.finished else ([replace(node, bound=bound, solves=node.solves + 1)], -np.inf)
