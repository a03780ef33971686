"""The master problem over the columns in the pool (thesis 3.7-3.14). Its value is not a bound."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.variables import taken
from fleetplan.models.lp.program import Iterate, Lp
from fleetplan.models.lp.solving import Effort, solve_lp
from fleetplan.models.sdm.blocks import MASTER
from fleetplan.models.sdm.parameters import GENERATION
from fleetplan.models.sdm.pool import Pool
from fleetplan.models.search.relaxation import Relaxation


@dataclass(frozen=True, eq=False)
class MasterLp:
    """Variables: the hubs' own, an artificial for each group, the columns. Rows: the hubs' own, convexity, the cuts."""

    lp: Lp
    rows: Ints  # of the single model
    variables: Ints
    columns: Ints  # of the pool

    @property
    def first_column(self) -> int:
        return len(self.lp.profit) - len(self.columns)


@dataclass(frozen=True, eq=False)
class MasterAnswer:
    relaxation: Relaxation  # the same solution in the single model's terms
    column_weights: Floats
    reduced_costs: Floats


@dataclass(eq=False)
class Master:
    pool: Pool
    fixed: dict[int, int] = field(default_factory=dict)  # group: column
    tried: list[list[int]] = field(default_factory=list)  # sets of columns that may not all be taken again (3.10)

    def build(self, model: Model, usable: Bools | None = None) -> MasterLp:
        """Slack and artificial variables stay in at a price, so the master always has a solution (3.5.2)."""
        pool, blocks = self.pool, self.pool.blocks
        rows, variables = (np.flatnonzero(of(model) == MASTER) for of in (blocks.of_rows, blocks.of_variables))
        usable = np.ones(len(pool), dtype=bool) if usable is None else usable.copy()
        usable[np.isin(pool.group, list(self.fixed))] = False
        usable[list(self.fixed.values())] = True
        columns = np.flatnonzero(usable)
        points = pool.points(model)[:, columns]
        profit = points.T @ model.lp.profit
        elastic = replace(
            model.lp, profit=model.lp.profit - model.slack_price, upper=np.where(model.is_slack, np.inf, model.lp.upper)
        )
        least = -pool.best_values(-(pool.points(model).T @ model.lp.profit))
        artificial = np.where(np.isfinite(least), least, 0) - GENERATION.artificial_price * model.slack_price.max()
        lp = elastic.part(rows, variables)
        lp = lp.with_columns(sp.csc_array((len(rows), blocks.groups)), artificial, np.ones(blocks.groups))
        lp = lp.with_columns(
            sp.csc_array((model.lp.matrix @ points)[rows]), profit, np.ones(len(columns)), integer=True
        )
        group_of = np.concatenate([np.full(len(variables), -1), np.arange(blocks.groups), pool.group[columns]])
        lp = lp.with_rows(membership(group_of, blocks.groups), np.ones(blocks.groups), np.ones(blocks.groups))
        for tried in self.tried:
            among = np.concatenate([np.zeros(len(group_of) - len(columns)), np.isin(columns, tried)])
            lp = lp.with_rows(sp.csr_array(among[None, :]), np.array([-np.inf]), np.array([len(tried) - 1.0]))
        return MasterLp(lp, rows, variables, columns)

    def solve(self, model: Model, near: MasterAnswer, effort: Effort, clock: Clock) -> MasterAnswer:
        master = self.build(model)
        found = solve_lp(master.lp, self._start(model, master, near), effort, clock)
        weights = np.zeros(len(self.pool))
        weights[master.columns] = found.values[master.first_column :]
        point, prices = self.point(model, master, found.values), np.zeros(len(model.lp.row_upper))
        prices[master.rows] = found.duals[: len(master.rows)]
        slack = point[model.is_slack].sum() + found.values[len(master.variables) : master.first_column].sum()
        value = master.lp.estimate(found)
        iterate = Iterate(point, prices, near.relaxation.iterate.primal_weight or found.primal_weight, found.error)
        values = self._column_values(model, prices)
        costs = self.pool.best_values(values)[self.pool.group] - values
        return MasterAnswer(Relaxation(iterate, point[model.columns[taken]], value, float(slack)), weights, costs)

    def point(self, model: Model, master: MasterLp, values: Floats) -> Floats:
        """A solution of the master, in the single model's columns."""
        point: Floats = (
            self.pool.points(model)[:, master.columns] @ values[master.first_column :][: len(master.columns)]
        )
        point[master.variables] = values[: len(master.variables)]
        return point

    def _column_values(self, model: Model, prices: Floats) -> Floats:
        values: Floats = self.pool.points(model).T @ (model.lp.profit - model.lp.matrix.T @ prices)
        return values

    def _start(self, model: Model, master: MasterLp, near: MasterAnswer) -> Iterate:
        before, groups = near.relaxation.iterate.resized(*model.lp.matrix.shape), self.pool.blocks.groups
        prices = np.zeros(len(before.duals))
        prices[master.rows] = before.duals[master.rows]
        values = np.full(len(self.pool), -np.inf)
        values[master.columns] = self._column_values(model, prices)[master.columns]
        convexity = np.maximum(
            self.pool.best_values(values), master.lp.profit[len(master.variables) : master.first_column]
        )
        weights = np.pad(near.column_weights, (0, len(self.pool) - len(near.column_weights)))[master.columns]
        return Iterate(
            np.concatenate([before.values[master.variables], np.zeros(groups), weights]),
            np.concatenate([prices[master.rows], convexity, np.zeros(len(self.tried))]),
            before.primal_weight,
        )
