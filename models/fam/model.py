"""The declared variables and rules as one LP, and a plan's point in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.fam.blocks import Columns, Rule, Variable
from fleetplan.models.fam.problem import Problem
from fleetplan.models.fam.rules import RULES
from fleetplan.models.fam.standard_form import PlacedRule, append_rule
from fleetplan.models.fam.variables import VARIABLES, ground, taken
from fleetplan.models.lp.program import Lp

PROHIBITIVE = 20  # times an aircraft's worth: a price of slack that no LP with a legal solution is likely to pay
ROUNDING = 1e-9  # of a row's excess


@dataclass(frozen=True, eq=False)
class Model:
    """The variables come first in `lp`, and then each rule's slack, which has an upper bound of 0.

    So `lp` as it stands is the problem as the user posed it.
    """

    problem: Problem
    lp: Lp
    variables: Mapping[Variable, Columns]
    columns: Mapping[Variable, slice]
    rules: Mapping[Rule, PlacedRule]
    slack_price: Floats  # by column: what a search pays for slack that is not legal; 0 for every other column
    aircraft_worth: float  # the scale of the objective: roughly what the choice of one aircraft's flights can change
    closed: Bools | None = None  # ground arcs that the search leaves empty, by node

    def rows(self, rule: Rule) -> slice:
        return self.rules[rule].rows

    @property
    def first_slack(self) -> int:
        return int(self.columns[VARIABLES[-1]].stop)

    @cached_property
    def is_slack(self) -> Bools:
        return self.slack_price > 0

    @property
    def flight_worth(self) -> float:
        """Roughly what the choice of one flight's fleet can change."""
        return float(self.aircraft_worth * self.problem.aircraft.sum() / len(self.problem.bundle_of))

    @cached_property
    def earns(self) -> Floats:
        """By option: the objective, before the cost of aircraft."""
        return self.lp.profit[self.columns[taken]] + self.problem.aircraft_cost

    @cached_property
    def earns_whole_numbers(self) -> bool:
        """Whether every legal plan's profit is whole. That of a part of a unit of legal slack is not."""
        legal = [rule for rule in self.rules.values() if self.lp.upper[rule.slack].any()]
        is_whole = bool((self.lp.profit % 1 == 0).all()) and self.lp.offset % 1 == 0
        return is_whole and all(rule.is_whole for rule in legal)

    def earning(self, profit: Floats) -> "Model":
        """The same model with other profits, by option, in place of the leg profits."""
        changed = self.lp.profit.copy()
        changed[self.columns[taken]] += profit - self.earns
        return replace(self, lp=replace(self.lp, profit=changed))

    def without_profit(self) -> "Model":
        lp = replace(self.lp, profit=np.zeros_like(self.lp.profit), offset=0.0)
        return replace(self, lp=lp, slack_price=self.is_slack.astype(float), aircraft_worth=1.0)

    def permitting(self, prices: Mapping[Rule, float]) -> "Model":
        """The model in which these rules' slack is legal, and what it costs is part of the objective."""
        profit, upper, slack_price = self.lp.profit.copy(), self.lp.upper.copy(), self.slack_price.copy()
        for rule, price in prices.items():
            at = self.rules[rule].slack
            profit[at], upper[at], slack_price[at] = -price, np.inf, 0
        return replace(self, lp=replace(self.lp, profit=profit, upper=upper), slack_price=slack_price)

    def with_rule(self, rule: Rule) -> "Model":
        lp, placed = append_rule(self.lp, rule(self.problem), self.variables)
        added = np.full(len(lp.profit) - len(self.lp.profit), PROHIBITIVE * self.aircraft_worth)
        return replace(self, lp=lp, rules={**self.rules, rule: placed}, slack_price=np.append(self.slack_price, added))

    @cached_property
    def slack_entries(self) -> sp.csc_array:
        return self.lp.matrix[:, self.first_slack :]

    def point(self, plan: Ints) -> Floats:
        """The value of every column when the plan is flown with as few aircraft, and as little slack, as it can be."""
        chosen, slack = self.problem.options.chosen(plan), self.slack_entries
        values = [columns.at_plan(chosen) for columns in self.variables.values()]
        point: Floats = np.concatenate([*values, np.zeros(slack.shape[1])], dtype=float)
        excess = self.lp.matrix @ point - self.lp.row_upper
        needed = np.maximum.reduceat(excess[slack.indices] / -slack.data, slack.indptr[:-1])
        point[self.first_slack :] = np.where(needed > ROUNDING, needed, 0)
        return point

    def fits(self, point: Floats) -> bool:
        """Whether a plan's point keeps the rules that have no slack."""
        if self.closed is not None and point[self.columns[ground]][self.closed].any():
            return False
        sides = self.lp.matrix @ point
        return bool((abs(sides - sides.clip(self.lp.row_lower, self.lp.row_upper)) <= 1000 * ROUNDING).all())

    def value(self, point: Floats) -> float:
        return self.lp.offset + float((self.lp.profit * point).sum())

    def score(self, point: Floats) -> float:
        """The value, less the price of the slack that is not legal."""
        return self.value(point) - float((self.slack_price * point).sum())


def build_model(problem: Problem, further_rules: Sequence[Rule] = ()) -> Model:
    variables = {variable: variable(problem) for variable in VARIABLES}
    sizes = [len(columns.profit) for columns in variables.values()]
    ends = np.cumsum(sizes).tolist()
    columns = {variable: slice(end - size, end) for variable, size, end in zip(variables, sizes, ends, strict=True)}
    binary = np.repeat([block.binary for block in variables.values()], sizes)
    lp = Lp.over(np.concatenate([block.profit for block in variables.values()]), np.where(binary, 1, np.inf), binary)
    model = Model(problem, lp, variables, columns, {}, np.zeros(len(binary)), _aircraft_worth(problem))
    for rule in (*RULES, *further_rules):
        model = model.with_rule(rule)
    return model


def _aircraft_worth(problem: Problem) -> float:
    options, profit, money = problem.options, problem.leg_profit, problem.money
    spread = (options.greatest(profit) + options.greatest(-profit)).sum() / max(problem.aircraft.sum(), 1)
    return float(spread + money.per_aircraft.max() + money.per_station_type) or 1.0
