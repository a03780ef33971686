"""From the master's LP to one column for each group (thesis 3.9 and 3.10)."""

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.rules import plane_count
from fleetplan.models.fam.variables import taken
from fleetplan.models.lp.highs import solve_mip
from fleetplan.models.lp.program import Lp
from fleetplan.models.sdm.master import Master, MasterAnswer, MasterLp
from fleetplan.models.sdm.parameters import INTEGER
from fleetplan.models.sdm.pricing import Pricer
from fleetplan.models.search.parameters import DIVE, RELAXATION


def by_branch_and_bound(
    model: Model, master: Master, answer: MasterAnswer, clock: Clock, *, on_aircraft: bool
) -> Ints | None:
    """Fix the columns that the LP all but takes, drop those that it does not favour, and solve the rest as a MIP."""
    pool, weights = master.pool, answer.column_weights
    master.fixed = {int(pool.group[column]): int(column) for column in np.flatnonzero(weights > INTEGER.fix_above)}
    kept = min(INTEGER.columns_per_group * pool.blocks.groups, len(weights) - 1)
    usable = np.zeros(len(pool), dtype=bool)
    if len(weights):
        is_cheap = answer.reduced_costs <= np.partition(answer.reduced_costs, kept)[kept]
        usable[: len(weights)] = (weights > INTEGER.least_weight) | is_cheap
    built = master.build(model, usable)
    lp = _with_aircraft_sets(model, master, built) if on_aircraft else built.lp
    found = solve_mip(lp, clock, absolute_gap=INTEGER.mip_gap * abs(answer.relaxation.value))
    if found.values is None:
        return None
    return model.problem.options.best(master.point(model, built, found.values)[model.columns[taken]])


def _with_aircraft_sets(model: Model, master: Master, built: MasterLp) -> Lp:
    """A binary for each group, fleet and number of aircraft, equal to the sum of the columns that use that many.

    Branching on one splits a group's columns as the thesis's special ordered sets do.
    """
    used = (model.lp.matrix @ master.pool.points(model)[:, built.columns])[model.rows(plane_count)].tocoo()
    sets, set_of = np.unique(
        [master.pool.group[built.columns][used.col], used.row, used.data], axis=1, return_inverse=True
    )
    count = sets.shape[1]
    members = sp.csr_array(
        (np.ones(used.nnz), (set_of.ravel(), built.first_column + used.col)), shape=(count, len(built.lp.profit))
    )
    lp = built.lp.with_columns(
        sp.csc_array((len(built.lp.row_upper), count)), np.zeros(count), np.ones(count), integer=True
    )
    return lp.with_rows(
        sp.hstack([members, -membership(np.arange(count), count)], format="csr"), np.zeros(count), np.zeros(count)
    )


def fix_and_price(
    model: Model, pricer: Pricer, master: Master, answer: MasterAnswer, rng: np.random.Generator, clock: Clock
) -> MasterAnswer:
    """Fix columns, price the groups that are still free whenever the LP's value falls, and back out of a poor dive."""
    groups, first = master.pool.blocks.groups, answer.relaxation
    last_priced = first.value
    while len(master.fixed) < groups and not clock.expired():
        before = set(master.fixed)
        _fix_best(master, answer, rng)
        if len(master.fixed) == len(before):
            break
        answer = master.solve(model, answer, RELAXATION.step, clock)
        if answer.relaxation.value < last_priced - INTEGER.reprice_fall * abs(first.value):
            is_fixed = np.isin(np.arange(groups), list(master.fixed))
            if pricer.price(model, pricer.dual(model, answer.relaxation.iterate.duals), clock, is_fixed).new_columns:
                answer = master.solve(model, answer, RELAXATION.step, clock)
            last_priced = answer.relaxation.value
        is_poor = (
            answer.relaxation.slack > first.slack + DIVE.slack_rise
            or answer.relaxation.value < first.value - INTEGER.poor_fall * abs(first.value)
        )
        if is_poor and len(master.tried) < INTEGER.most_unfixings:
            master.tried.append(list(master.fixed.values()))
            costly = answer.reduced_costs > INTEGER.costly * model.aircraft_worth
            master.fixed = {
                group: column for group, column in master.fixed.items() if group in before and not costly[column]
            }
            answer = master.solve(model, answer, RELAXATION.step, clock)
            last_priced = answer.relaxation.value
    return answer


def _fix_best(master: Master, answer: MasterAnswer, rng: np.random.Generator) -> None:
    """Fix the columns that the LP all but takes or, failing any, its favourites."""
    group = master.pool.group[: len(answer.column_weights)]
    weights = np.where(np.isin(group, list(master.fixed)), 0, answer.column_weights)
    order = np.argsort(
        -np.where(weights > INTEGER.fix_above, 2, weights * rng.uniform(1 - INTEGER.order_noise, 1, len(weights)))
    )
    free = master.pool.blocks.groups - len(master.fixed)
    count = (weights > INTEGER.fix_above).sum() or max(min(int(INTEGER.batch * free), (weights > 0.5).sum()), 1)
    master.fixed |= {int(group[column]): int(column) for column in order[:count] if weights[column] > 0}


def fixed_options(model: Model, master: Master) -> Bools:
    """The options of the fixed columns, and every one elsewhere."""
    allowed = ~np.isin(master.pool.blocks.of_bundle, list(master.fixed))[model.problem.options.bundle]
    for column in master.fixed.values():
        allowed[master.pool.options[column]] = True
    return allowed
