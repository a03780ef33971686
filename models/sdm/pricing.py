"""A round of subproblems at one set of duals: new plans, and a Lagrangian bound (thesis 3.5.3 and 3.37)."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.sdm.blocks import MASTER, Blocks
from fleetplan.models.sdm.first_plans import all_plans, balanced, pure_plans
from fleetplan.models.sdm.pool import Pool
from fleetplan.models.sdm.subproblem import Priced, Subproblem
from fleetplan.models.search.bound import ROUNDING, feasible_duals
from fleetplan.models.search.clock import Clock, in_parallel
from fleetplan.models.search.compiled import Compiled

IMPROVING = 1e-7  # of the whole objective: the least reduced profit that earns a plan a place


@dataclass(frozen=True, eq=False)
class Dual:
    """Duals of the master's rows, in the single model's rows, and what is known at them."""

    prices: Floats
    reduced: Floats  # profit by column of the single model
    constant: float  # the part of the Lagrangian that owes nothing to the groups
    best_plan: Ints  # by group; -1 until a plan is proven best


@dataclass(frozen=True, eq=False)
class Round:
    bound: float  # inf if a group was skipped or time ran out; -inf if a group has no plan at all
    new_plans: int
    gains: Floats  # by group: the reduced profit of its new plan, over its best old one
    priced: Bools


class Pricer:
    def __init__(self, model: Compiled, blocks: Blocks, when_fractional: str, cores: int) -> None:
        self.blocks, self.when_fractional, self.cores = blocks, when_fractional, cores
        self.pool = Pool(model, blocks)
        self.subproblems: dict[int, Subproblem] = {}
        rows, columns, plans = blocks.of_rows(model), blocks.of_columns(model), []
        for group, bundles in enumerate(blocks.bundles):
            stations = np.flatnonzero(blocks.of_station == group)
            first = all_plans(model.problem, bundles, stations)
            if first is None:
                first = pure_plans(model.problem, bundles)
                first = first[balanced(model.problem, bundles, stations, first)]
                self.subproblems[group] = Subproblem(
                    model, np.flatnonzero(rows == group), np.flatnonzero(columns == group)
                )
            plans += [(group, fleets) for fleets in first]
        self.pool.add(plans)

    def dual(self, model: Compiled, prices: Floats) -> Dual:
        """Any prices will do: they are first made feasible for the master's own columns."""
        prices = feasible_duals(model, prices) * (self.blocks.of_rows(model) == MASTER)
        reduced = model.lp.profit - model.lp.matrix.T @ prices
        hub_to_hub = model.by_choice(reduced, -np.inf)[self.blocks.of_bundle == MASTER].max(axis=1)
        hub_types = (reduced * (self.blocks.of_columns(model) == MASTER))[model.columns["w"]].clip(0)
        constant = model.lp.offset + (prices * model.lp.row_upper).sum() + hub_to_hub.sum() + hub_types.sum()
        return Dual(prices, reduced, float(constant), np.full(self.blocks.groups, -1))

    def price(self, model: Compiled, dual: Dual, clock: Clock, skipped: Bools | None = None) -> Round:
        """Solve the subproblems whose best plan is not known, add what they find, and note the best plans in `dual`."""
        pool, points = self.pool, self.pool.points(model)
        values = points.T @ dual.reduced
        old_best = pool.best_values(values)
        favourite = np.full(self.blocks.groups, -1)
        leading = np.flatnonzero(values == old_best[pool.group])
        favourite[pool.group[leading]] = leading
        unknown = [group for group in self.subproblems if dual.best_plan[group] < 0]
        waiting = [group for group in unknown if skipped is None or not skipped[group]]
        waiting.sort(key=lambda group: len(self.subproblems[group].columns))  # popped from the end: largest first
        found: dict[int, Priced] = {}

        def work() -> None:
            while not clock.expired():
                try:
                    group = waiting.pop()
                except IndexError:
                    return
                start = points[:, [favourite[group]]].toarray().ravel() if favourite[group] >= 0 else None
                found[group] = self.subproblems[group].price(dual.reduced, start, self.when_fractional, clock)

        in_parallel([work] * self.cores, clock)
        return self._collect(model, dual, old_best, unknown, dict(found))

    def _collect(
        self, model: Compiled, dual: Dual, old_best: Floats, unknown: list[int], found: dict[int, Priced]
    ) -> Round:
        pool, scale = self.pool, 1 + abs(dual.constant + old_best[np.isfinite(old_best)].sum())
        bounds = old_best.copy()
        bounds[unknown] = [found[group].bound if group in found else np.inf for group in unknown]
        plans = {group: priced.fleets for group, priced in found.items() if priced.fleets is not None}
        new_plans = pool.add(plan for plan in plans.items() if bounds[plan[0]] > old_best[plan[0]] + IMPROVING * scale)
        for group, fleets in plans.items():
            dual.best_plan[group] = pool.find(group, fleets) if found[group].is_best else -1
        new_best = pool.best_values(pool.points(model).T @ dual.reduced)
        gains = np.subtract(new_best, old_best, out=np.zeros(len(bounds)), where=np.isfinite(new_best))
        bound = -np.inf if np.isneginf(bounds).any() else dual.constant + bounds.sum() + ROUNDING * scale
        return Round(float(bound), new_plans, gains, np.isin(np.arange(len(bounds)), list(found)))
