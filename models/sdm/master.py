"""The master problem over the plans in the pool (thesis 3.7-3.14). Its value is not a bound."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.graphs import membership
from fleetplan.models.sdm.blocks import MASTER
from fleetplan.models.sdm.pool import Pool
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.lp import Iterate, Lp
from fleetplan.models.search.relaxation import Effort, Relaxation, solve_lp

ARTIFICIAL_PRICE = 10  # for a group without a plan, in prices of slack


@dataclass(frozen=True, eq=False)
class MasterLp:
    """Columns: the hubs' own, an artificial for each group, the plans. Rows: the hubs' own, convexity, the cuts."""

    lp: Lp
    rows: Ints  # of the single model
    columns: Ints
    plans: Ints  # of the pool

    @property
    def first_plan(self) -> int:
        return len(self.lp.profit) - len(self.plans)


@dataclass(frozen=True, eq=False)
class MasterAnswer:
    relaxation: Relaxation  # the same solution in the single model's terms
    plan_weights: Floats
    plan_losses: Floats  # reduced cost of each plan, at least 0


@dataclass(eq=False)
class Master:
    pool: Pool
    fixed: dict[int, int] = field(default_factory=dict)  # group: plan
    tried: list[list[int]] = field(default_factory=list)  # sets of plans that may not all be taken again (3.10)

    def build(self, model: Compiled, usable: Bools | None = None) -> MasterLp:
        """Slack and artificial variables stay in at a price, so the master always has a solution (3.5.2)."""
        pool, blocks = self.pool, self.pool.blocks
        rows, columns = (np.flatnonzero(of(model) == MASTER) for of in (blocks.of_rows, blocks.of_columns))
        usable = np.ones(len(pool), dtype=bool) if usable is None else usable.copy()
        usable[np.isin(pool.group, list(self.fixed))] = False
        usable[list(self.fixed.values())] = True
        plans = np.flatnonzero(usable)
        points = pool.points(model)[:, plans]
        profit = points.T @ model.lp.profit
        elastic = replace(
            model.lp, profit=model.lp.profit - model.slack_price, upper=np.where(model.is_slack, np.inf, model.lp.upper)
        )
        least = -pool.best_values(-(pool.points(model).T @ model.lp.profit))
        artificial = np.where(np.isfinite(least), least, 0) - ARTIFICIAL_PRICE * model.slack_price.max()
        lp = elastic.part(rows, columns)
        lp = lp.with_columns(sp.csc_array((len(rows), blocks.groups)), artificial, np.ones(blocks.groups))
        lp = lp.with_columns(sp.csc_array((model.lp.matrix @ points)[rows]), profit, np.ones(len(plans)), integer=True)
        group_of = np.concatenate([np.full(len(columns), -1), np.arange(blocks.groups), pool.group[plans]])
        lp = lp.with_rows(membership(group_of, blocks.groups), np.ones(blocks.groups), np.ones(blocks.groups))
        for tried in self.tried:
            among = np.concatenate([np.zeros(len(group_of) - len(plans)), np.isin(plans, tried)])
            lp = lp.with_rows(sp.csr_array(among[None, :]), np.array([-np.inf]), np.array([len(tried) - 1.0]))
        return MasterLp(lp, rows, columns, plans)

    def solve(self, model: Compiled, near: MasterAnswer, effort: Effort, clock: Clock) -> MasterAnswer:
        master = self.build(model)
        found = solve_lp(master.lp, self._start(model, master, near), effort, clock)
        weights = np.zeros(len(self.pool))
        weights[master.plans] = found.values[master.first_plan :]
        point, prices = self.point(model, master, found.values), np.zeros(len(model.lp.row_upper))
        prices[master.rows] = found.duals[: len(master.rows)]
        slack = point[model.is_slack].sum() + found.values[len(master.columns) : master.first_plan].sum()
        value = master.lp.estimate(found)
        iterate = Iterate(point, prices, near.relaxation.iterate.balance or found.balance, found.error)
        values = self._plan_values(model, prices)
        losses = self.pool.best_values(values)[self.pool.group] - values
        return MasterAnswer(Relaxation(iterate, model.by_choice(point), value, float(slack)), weights, losses)

    def point(self, model: Compiled, master: MasterLp, values: Floats) -> Floats:
        """A solution of the master, in the single model's columns."""
        point: Floats = self.pool.points(model)[:, master.plans] @ values[master.first_plan :][: len(master.plans)]
        point[master.columns] = values[: len(master.columns)]
        return point

    def _plan_values(self, model: Compiled, prices: Floats) -> Floats:
        values: Floats = self.pool.points(model).T @ (model.lp.profit - model.lp.matrix.T @ prices)
        return values

    def _start(self, model: Compiled, master: MasterLp, near: MasterAnswer) -> Iterate:
        before, groups = near.relaxation.iterate.resized(*model.lp.matrix.shape), self.pool.blocks.groups
        prices = np.zeros(len(before.duals))
        prices[master.rows] = before.duals[master.rows]
        values = np.full(len(self.pool), -np.inf)
        values[master.plans] = self._plan_values(model, prices)[master.plans]
        convexity = np.maximum(self.pool.best_values(values), master.lp.profit[len(master.columns) : master.first_plan])
        weights = np.pad(near.plan_weights, (0, len(self.pool) - len(near.plan_weights)))[master.plans]
        return Iterate(
            np.concatenate([before.values[master.columns], np.zeros(groups), weights]),
            np.concatenate([prices[master.rows], convexity, np.zeros(len(self.tried))]),
            before.balance,
        )
