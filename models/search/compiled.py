"""The Pyomo model as matrices, for the loops that solve parts of it many times."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from pyomo.common.gc_manager import PauseGC
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.fam import Model, build_fam
from fleetplan.models.problem import Problem
from fleetplan.models.search import assumptions
from fleetplan.models.search.lp import Lp

VARIABLES = ("x", "w", "ground", "left", "extra", "ferry_in", "ferry_out", "over")
CONSTRAINTS = ("cover", "balance", "plane_count", "type_use", "station_limit")
SLACKS = ("extra", "ferry_in", "ferry_out", "over")
PROHIBITIVE = 20  # times an aircraft's worth


@dataclass(frozen=True, eq=False)
class Compiled:
    """`columns` and `rows` give each Pyomo component's place in `lp`; `keys` gives each variable's Pyomo index.

    The last rows, "cuts", and the last column, "shortfall", are empty until ODFAM adds revenue cuts.
    """

    problem: Problem
    lp: Lp
    columns: dict[str, slice]
    rows: dict[str, slice]
    keys: dict[str, Ints]
    slack_price: Floats  # by column: what a search pays for slack; 0 for every other column
    aircraft_worth: float  # the scale of the objective: roughly what the choice of one aircraft's flights can change
    closed: Bools | None = None  # ground arcs that the search leaves empty, by node

    def __post_init__(self) -> None:
        known = sum(at.stop - at.start for name, at in self.rows.items() if name in assumptions.ROWS_OF_A_PLAN)
        if known != len(self.lp.row_upper):
            names = ", ".join(sorted(self.rows.keys() - assumptions.ROWS_OF_A_PLAN)) or "of no family"
            raise assumptions.unsupported(f"the rows {names}", "Compiled.fits and ROWS_OF_A_PLAN")

    @cached_property
    def is_slack(self) -> Bools:
        return self.slack_price > 0

    @property
    def flight_worth(self) -> float:
        """Roughly what the choice of one flight's fleet can change."""
        return float(self.aircraft_worth * self.problem.aircraft.sum() / len(self.problem.bundle_of))

    @cached_property
    def earns_whole_numbers(self) -> bool:
        return bool((self.lp.profit % 1 == 0).all()) and self.lp.offset % 1 == 0

    def with_slack_price(self, price: float | None) -> "Compiled":
        """By default, a price that no LP with a legal solution is likely to pay."""
        return replace(self, slack_price=np.where(self.is_slack, price or PROHIBITIVE * self.aircraft_worth, 0.0))

    def with_dearer_slack(self, columns: Bools) -> "Compiled":
        raised = np.minimum(np.where(columns, 1.5, 1) * self.slack_price, 50 * PROHIBITIVE * self.aircraft_worth)
        return replace(self, slack_price=raised)

    def without_profit(self) -> "Compiled":
        lp = replace(self.lp, profit=np.zeros_like(self.lp.profit), offset=0.0)
        return replace(self, lp=lp, slack_price=self.is_slack.astype(float), aircraft_worth=1.0)

    def permitting(self, prices: dict[str, float]) -> "Compiled":
        """The model in which the named slacks are legal, and what they cost is part of the objective."""
        profit, upper, slack_price = self.lp.profit.copy(), self.lp.upper.copy(), self.slack_price.copy()
        for name, price in prices.items():
            profit[self.columns[name]], upper[self.columns[name]], slack_price[self.columns[name]] = -price, np.inf, 0
        return replace(self, lp=replace(self.lp, profit=profit, upper=upper), slack_price=slack_price)

    def by_choice(self, by_column: Floats, elsewhere: float = 0.0) -> Floats:
        """The entries for x as bundles x fleets."""
        table = np.full(self.problem.legal.shape, elsewhere)
        table[self.problem.legal] = by_column[self.columns["x"]]
        return table

    def earning(self, profit: Floats) -> "Compiled":
        """The same model with other profits (bundles x fleets) in place of the leg profits."""
        changed = self.lp.profit.copy()
        changed[self.columns["x"]] += (profit - self.earns)[self.problem.legal]
        return replace(self, lp=replace(self.lp, profit=changed))

    @cached_property
    def earns(self) -> Floats:
        """Bundles x fleets: the objective, before the cost of aircraft."""
        problem = self.problem
        return self.by_choice(self.lp.profit) + problem.money.per_aircraft * problem.timelines.counted

    def value(self, point: Floats) -> float:
        return self.lp.offset + float((self.lp.profit * point).sum())

    def point(self, plan: Ints) -> Floats:
        """The value of every variable when the plan is flown with as few aircraft as it can be."""
        problem, lines, at = self.problem, self.problem.timelines, self.columns
        chosen = problem.only(plan)
        ground, surplus = lines.least_ground(lines.inflow @ chosen.ravel().astype(float))
        point = np.zeros(len(self.lp.profit))
        point[at["x"]], point[at["ground"]] = chosen[problem.legal], ground
        if problem.schedule.cyclic:
            point[at["ferry_in"]], point[at["ferry_out"]] = np.maximum(-surplus, 0), np.maximum(surplus, 0)
        else:
            point[at["left"]] = ground[lines.first] + surplus
        if len(self.keys["w"]):
            seen = problem.types_seen(chosen)
            point[at["w"]] = seen.ravel()[self.keys["w"]]
            point[at["over"]] = np.maximum(seen.sum(axis=1) - problem.limit, 0)[self.keys["over"]]
        used = (lines.counted * chosen).sum(axis=0)
        used += np.bincount(lines.fleet[lines.first], ground[lines.first], minlength=len(used))
        point[at["extra"]] = np.maximum(used - problem.aircraft, 0)
        if at["shortfall"].stop > at["shortfall"].start:
            point[at["shortfall"]] = max((self.lp.matrix @ point - self.lp.row_upper)[self.rows["cuts"]].max(), 0)
        return point

    def fits(self, plan: Ints) -> bool:
        """Whether the plan keeps the rules that have no slack."""
        problem = self.problem
        if not problem.legal[np.arange(len(plan)), plan].all():
            return False
        if self.closed is not None and self.point(plan)[self.columns["ground"]][self.closed].any():
            return False
        if problem.soft_limits or np.isinf(problem.limit).all():
            return True
        return bool((problem.types_seen(problem.only(plan)).sum(axis=1) <= problem.limit).all())

    def check_rows(self, point: Floats) -> None:
        """`fits` does not read the matrix, so it would miss a row that was tightened or added to a known family."""
        sides = self.lp.matrix @ point
        broken = (sides < self.lp.row_lower - 1e-6) | (sides > self.lp.row_upper + 1e-6)
        if names := [name for name, at in self.rows.items() if broken[at].any()]:
            raise assumptions.unsupported(f"a row of {', '.join(names)} that its plan breaks", "Compiled.fits")


def compile_fam(problem: Problem) -> Compiled:
    with PauseGC():
        model = build_fam(problem)
        assumptions.check_components(model, VARIABLES + CONSTRAINTS)
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None)
        assumptions.check_form(form)
        variables = [variable for name in VARIABLES for variable in model.component(name).values()]
        constraints = [constraint for name in CONSTRAINTS for constraint in model.component(name).values()]
        # The compiler orders rows and columns its own way, and leaves out those that are empty.
        to_column = _placement(form.columns, variables)
        to_row = _placement([row.constraint for row in form.rows], constraints)
        is_equality = to_row @ np.array([row.bound_type == 0 for row in form.rows], dtype=float) > 0
    columns = _slices(model, VARIABLES)
    upper = np.zeros(len(variables))
    upper[: columns["w"].stop] = 1
    upper[columns["ground"].start : columns["left"].stop] = np.inf
    assumptions.check_variables(variables, upper)
    right_side = to_row @ np.asarray(form.rhs, dtype=float)
    lines, (bundles, fleets) = problem.timelines, problem.legal.shape
    lp = Lp(
        matrix=sp.csc_array(to_row @ form.A @ to_column.T),
        row_lower=np.where(is_equality, right_side, -np.inf),
        row_upper=right_side,
        profit=to_column @ form.c.toarray().ravel(),
        upper=upper,
        integer=upper == 1,
        row_fleet=np.concatenate([np.full(bundles, -1), lines.fleet, np.arange(fleets)]),
        row_phase=np.concatenate([np.zeros(bundles), lines.phase, np.ones(fleets)]),
    )
    keys = {name: np.array(list(model.component(name)), dtype=np.int64) for name in VARIABLES}
    slack = np.zeros(len(variables))
    for name in SLACKS:
        slack[columns[name]] = 1
    columns["shortfall"] = slice(len(variables), len(variables))
    rows = _slices(model, CONSTRAINTS) | {"cuts": slice(len(constraints), len(constraints))}
    return Compiled(problem, lp, columns, rows, keys, slack, _aircraft_worth(problem)).with_slack_price(None)


def _aircraft_worth(problem: Problem) -> float:
    profit, money = np.where(problem.legal, problem.leg_profit, np.nan), problem.money
    spread = (np.nanmax(profit, axis=1) - np.nanmin(profit, axis=1)).sum() / max(problem.aircraft.sum(), 1)
    return float(spread + money.per_aircraft.max() + money.per_station_type) or 1.0


def _placement(given: list[object], wanted: list[object]) -> sp.csr_array:
    position = {id(component): place for place, component in enumerate(wanted)}
    places = [position[id(component)] for component in given]
    return sp.csr_array((np.ones(len(given)), (places, np.arange(len(given)))), shape=(len(wanted), len(given)))


def _slices(model: Model, names: tuple[str, ...]) -> dict[str, slice]:
    ends = np.cumsum([0, *(len(model.component(name)) for name in names)]).tolist()
    return {name: slice(start, stop) for name, start, stop in zip(names, ends, ends[1:], strict=False)}
