"""Large neighbourhood search: open a part of the current plan and solve it again, by branch and bound or by a dive."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import Prices
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.restriction import restrict
from fleetplan.models.lp.highs import QUICK, solve_mip
from fleetplan.models.search import neighbourhoods
from fleetplan.models.search.dive import Dive, perturbed, sparing_moves
from fleetplan.models.search.incumbent import Candidate, Incumbent
from fleetplan.models.search.neighbourhoods import Centre, Neighbourhood
from fleetplan.models.search.operator_selection import Operator
from fleetplan.models.search.parameters import ACCEPTANCE, EXACT, NEIGHBOURHOODS, SELECTION, STATIONS
from fleetplan.models.search.relaxation import Node, Relaxation
from fleetplan.models.search.station_search import StationSearch
from fleetplan.models.search.station_tree import StationTree, TreeNode


@dataclass
class Sized:
    neighbourhood: Neighbourhood
    size: float


@dataclass(eq=False)
class Operators:
    """`guide` gives the model on which to propose changes to a plan, or a whole new one; by default the incumbent's."""

    incumbent: Incumbent
    root: Relaxation
    prices: Prices
    guide: Callable[[Ints | None, np.random.Generator], Model] | None = None
    _stations: StationSearch = field(default_factory=StationSearch)
    _failed_repairs: int = 0

    def listed(self, whole_dives: int) -> list[Operator]:
        """The first is a dive on the whole model, to be made `whole_dives` times before any other."""
        problem, sizes = self.incumbent.model.problem, NEIGHBOURHOODS
        options, types = len(problem.options), problem.types
        operators = [Operator(self._dive_whole, SELECTION.dive_share, owed=whole_dives)]
        if types.has_hard_limits:
            share = SELECTION.station_search_share
            operators.append(Operator(self._search_stations, share, lambda: self._stations.best is not None))
        if types.is_ruled.any() and options <= sizes.most_options_to_retype:
            share, least = sizes.retyped_stations
            retyping = Sized(neighbourhoods.station_types, max(share * types.is_ruled.sum(), least))
            operators.append(Operator(partial(self._improve, self._dive, retyping), SELECTION.retyping_share))
        for neighbourhood, (share, most) in [
            (neighbourhoods.some_fleets, sizes.small_dive),
            (neighbourhoods.some_fleets, sizes.large_dive),
            (neighbourhoods.some_stations, sizes.station_dive),
        ]:
            sized = Sized(neighbourhood, min(share * options, most))
            operators.append(Operator(partial(self._improve, self._dive, sized)))
        exact = [
            Sized(neighbourhoods.some_fleets, sizes.fleets_size),
            Sized(neighbourhoods.disagreement, sizes.disagreement_size),
            Sized(neighbourhoods.some_stations, sizes.stations_size),
            Sized(neighbourhoods.time_band, sizes.time_band_size),
        ]
        return operators + [Operator(partial(self._improve, self._solve, sized)) for sized in exact]

    def of_the_tree(self, bounding: Callable[[], Model | None]) -> list[Operator]:
        """`bounding` gives a model that never understates a plan, once there is one worth branching on."""
        types, tree = self.incumbent.model.problem.types, StationTree(self.incumbent)
        if types.soft_limits or not types.is_ruled.any():
            return []

        def branch(_: np.random.Generator, clock: Clock) -> float:
            model = bounding()
            assert model is not None
            return tree.step(replace(model, closed=None), self.root, clock)

        def dive(rng: np.random.Generator, clock: Clock) -> float:
            return self._dive_whole(rng, clock, tree.best_node)

        def may_branch() -> bool:
            return bounding() is not None and tree.has_work()

        def is_stuck() -> bool:
            is_in_reach = len(types.options) <= EXACT.most_options_to_refute
            has_failed = self.incumbent.profit is None and self._failed_repairs >= 2 * ACCEPTANCE.stuck_repairs
            return is_in_reach and has_failed and may_branch()

        return [
            Operator(branch, SELECTION.refuting_share, is_stuck, seeks_plans=False),
            Operator(branch, SELECTION.tree_share, may_branch, weight=SELECTION.tree_weight, seeks_plans=False),
            Operator(dive, SELECTION.tree_dive_share, lambda: tree.best_node is not None),
        ]

    def _dive_whole(self, rng: np.random.Generator, clock: Clock, start: TreeNode | None = None) -> float:
        dive = self._whole_dive(rng, clock)
        if start:
            dive.node = Node(start.allowed, start.relaxation)
        if (
            not start
            and self._stations.best
            and self.incumbent.profit is not None
            and rng.random() < STATIONS.reuse_chance
        ):
            dive.node = self._stations.best
        elif dive.model.problem.types.has_hard_limits:
            if not dive.settle_stations():
                return 0.0
            self._stations.offer(dive.model, dive.node, clock)
        return self.incumbent.offer(dive.round_fleets())

    def _search_stations(self, rng: np.random.Generator, clock: Clock) -> float:
        dive = self._whole_dive(rng, clock)
        if not self._stations.improve(dive.model, self.root, rng, clock) or self._stations.best is None:
            return 0.0
        dive.node = self._stations.best
        return self.incumbent.offer(dive.round_fleets())

    def _whole_dive(self, rng: np.random.Generator, clock: Clock) -> Dive:
        best, model = self.incumbent.best, perturbed(self._model(None, rng), rng)
        cutoff = model.score(best.point) if best and best.legal else -np.inf
        return Dive(model, Node(model.problem.options.every, self.root), rng, clock, cutoff)

    def _improve(
        self,
        solver: Callable[[Sized, Centre, Bools, Clock], Ints | None],
        sized: Sized,
        rng: np.random.Generator,
        clock: Clock,
    ) -> float:
        incumbent, around = self.incumbent, self.incumbent.current
        if around is None:
            return self._dive_whole(rng, clock)
        near = self.centre(self._model(around, rng), around, rng)
        allowed = sized.neighbourhood(near, sized.size * rng.uniform(*NEIGHBOURHOODS.size_factor))
        gain = incumbent.offer(solver(sized, near, allowed, clock), around)
        if incumbent.profit is None and incumbent.best and incumbent.best.slack >= around.slack:
            self._failed_repairs += 1
            if self._failed_repairs % ACCEPTANCE.stuck_repairs == 0:
                incumbent.raise_slack_price()
        return gain

    def centre(self, model: Model, around: Candidate, rng: np.random.Generator) -> Centre:
        return Centre(model, around, self.root.weights, self._candidates(around, rng), rng)

    def _dive(self, _: Sized, near: Centre, allowed: Bools, clock: Clock) -> Ints | None:
        model = perturbed(near.model, near.rng)
        cutoff = model.score(near.around.point) - self.incumbent.threshold()
        return Dive(model, Node(allowed, self.root), near.rng, clock, cutoff).run()

    def _solve(self, sized: Sized, near: Centre, allowed: Bools, clock: Clock) -> Ints | None:
        """Branch and bound from the plan. The size grows while that ends in good time, and shrinks when not."""
        model, around, began, sizes = near.model, near.around, clock.elapsed(), NEIGHBOURHOODS
        part = restrict(model, model.problem.types.within_limits(allowed), elastic=not around.legal)
        gap = min(self.incumbent.bound - self.incumbent.score(around), ACCEPTANCE.widest_gap * abs(around.profit))
        answer = solve_mip(
            part.lp,
            clock.within(sizes.mip_seconds),
            start=around.point[part.columns],
            absolute_gap=sizes.mip_gap_share * gap,
            options=QUICK | {"random_seed": int(near.rng.integers(2**31 - 1))},
        )
        was_early = clock.elapsed() - began < sizes.early_share * sizes.mip_seconds
        growth = sizes.shrinkage if not answer.finished else sizes.growth if was_early else 1.0
        sized.size = min(max(sized.size * growth, sizes.least_size), 2 * len(allowed))
        return None if answer.values is None else part.plan(answer.values)

    def _model(self, around: Candidate | None, rng: np.random.Generator) -> Model:
        model = self.guide(around.plan if around else None, rng) if self.guide else self.incumbent.model
        return replace(sparing_moves(model), slack_price=self.incumbent.slack_price)

    def _candidates(self, around: Candidate, rng: np.random.Generator) -> Bools:
        """The options of least reduced cost at the root's prices, and none that costs more than the whole gap."""
        options, cost = self.incumbent.model.problem.options, self.prices.reduced_cost
        each = rng.choice(NEIGHBOURHOODS.candidates if around.legal else NEIGHBOURHOODS.repair_candidates)
        times = len(options) / np.count_nonzero(options.shift == 0)  # a fleet's moves of a flight cost much the same
        kept = min(int(each * np.sqrt(times) * options.bundles), len(cost) - 1)
        most = np.partition(cost, kept)[kept]
        if around.legal:
            most = min(most, self.prices.bound - around.profit)
        is_used = self.root.weights > NEIGHBOURHOODS.least_weight
        candidates: Bools = (cost <= most) | is_used | options.chosen(around.plan)
        return candidates
