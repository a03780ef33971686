"""A round of subproblems at one set of duals: new columns, and a Lagrangian bound (thesis 3.5.3 and 3.37)."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.clock import Clock, in_parallel
from fleetplan.models.fam.bound import ROUNDING, feasible_duals
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.variables import taken, type_present
from fleetplan.models.sdm.blocks import MASTER, Blocks
from fleetplan.models.sdm.first_columns import all_columns, pure_columns
from fleetplan.models.sdm.parameters import GENERATION
from fleetplan.models.sdm.pool import Pool
from fleetplan.models.sdm.subproblem import Priced, Subproblem


@dataclass(frozen=True, eq=False)
class Dual:
    """Duals of the master's rows, in the single model's rows, and what is known at them."""

    prices: Floats
    reduced: Floats  # profit by variable of the single model
    constant: float  # the part of the Lagrangian that owes nothing to the groups
    best_column: Ints  # by group; -1 until a column is proven best


@dataclass(frozen=True, eq=False)
class Round:
    bound: float  # inf if a group was skipped or time ran out; -inf if a group has no column at all
    new_columns: int
    gains: Floats  # by group: the reduced profit of its new column, over its best old one
    priced: Bools


class Pricer:
    def __init__(self, model: Model, blocks: Blocks, when_fractional: str, cores: int) -> None:
        self.blocks, self.when_fractional, self.cores = blocks, when_fractional, cores
        self.pool = Pool(model, blocks)
        self.subproblems: dict[int, Subproblem] = {}
        rows, variables, columns = blocks.of_rows(model), blocks.of_variables(model), []
        for group, bundles in enumerate(blocks.bundles):
            stations = np.flatnonzero(blocks.of_station == group)
            first = all_columns(model.problem, bundles, stations)
            if first is None:
                first = pure_columns(model.problem, bundles, stations)
                self.subproblems[group] = Subproblem(
                    model, np.flatnonzero(rows == group), np.flatnonzero(variables == group)
                )
            columns += [(group, options) for options in first]
        self.pool.add(columns)

    def dual(self, model: Model, prices: Floats) -> Dual:
        """Any prices will do: they are first made feasible for the master's own variables."""
        prices = feasible_duals(model, prices) * (self.blocks.of_rows(model) == MASTER)
        reduced = model.lp.profit - model.lp.matrix.T @ prices
        hub_to_hub = model.problem.options.greatest(reduced[model.columns[taken]])[self.blocks.of_bundle == MASTER]
        hub_types = (reduced * (self.blocks.of_variables(model) == MASTER))[model.columns[type_present]].clip(0)
        constant = model.lp.offset + (prices * model.lp.row_upper).sum() + hub_to_hub.sum() + hub_types.sum()
        return Dual(prices, reduced, float(constant), np.full(self.blocks.groups, -1))

    def price(self, model: Model, dual: Dual, clock: Clock, skipped: Bools | None = None) -> Round:
        """Solve the subproblems whose best column is not known, add what they find, and note the best in `dual`."""
        pool, points = self.pool, self.pool.points(model)
        values = points.T @ dual.reduced
        old_best = pool.best_values(values)
        favourite = np.full(self.blocks.groups, -1)
        leading = np.flatnonzero(values == old_best[pool.group])
        favourite[pool.group[leading]] = leading
        unknown = [group for group in self.subproblems if dual.best_column[group] < 0]
        waiting = [group for group in unknown if skipped is None or not skipped[group]]
        waiting.sort(key=lambda group: len(self.subproblems[group].variables))  # popped from the end: largest first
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
        self, model: Model, dual: Dual, old_best: Floats, unknown: list[int], found: dict[int, Priced]
    ) -> Round:
        pool, scale = self.pool, 1 + abs(dual.constant + old_best[np.isfinite(old_best)].sum())
        bounds = old_best.copy()
        bounds[unknown] = [found[group].bound if group in found else np.inf for group in unknown]
        columns = {group: priced.options for group, priced in found.items() if priced.options is not None}
        new_columns = pool.add(
            column
            for column in columns.items()
            if bounds[column[0]] > old_best[column[0]] + GENERATION.improving * scale
        )
        for group, options in columns.items():
            dual.best_column[group] = pool.find(group, options) if found[group].is_best else -1
        new_best = pool.best_values(pool.points(model).T @ dual.reduced)
        gains = np.subtract(new_best, old_best, out=np.zeros(len(bounds)), where=np.isfinite(new_best))
        bound = -np.inf if np.isneginf(bounds).any() else dual.constant + bounds.sum() + ROUNDING * scale
        return Round(float(bound), new_columns, gains, np.isin(np.arange(len(bounds)), list(found)))
