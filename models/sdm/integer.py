"""From the master's LP to one plan for each group (thesis 3.9 and 3.10)."""

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Bools, Ints
from fleetplan.models.graphs import membership
from fleetplan.models.sdm.master import Master, MasterAnswer, MasterLp
from fleetplan.models.sdm.pricing import Pricer
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.highs import solve_mip
from fleetplan.models.search.lp import Lp
from fleetplan.models.search.relaxation import STEP

FIX_ABOVE = 0.99
PLANS_PER_GROUP = 12  # of least reduced cost, that branch and bound keeps
FIX_BATCH = 0.1
REPRICE_LOSS = 2e-4  # of the objective
POOR_LOSS = 0.01
MOST_UNFIXINGS = 3


def by_branch_and_bound(
    model: Compiled, master: Master, answer: MasterAnswer, clock: Clock, *, on_aircraft: bool
) -> Ints | None:
    """Fix the plans that the LP all but takes, drop those that it shuns, and solve the rest as a MIP."""
    pool, weights = master.pool, answer.plan_weights
    master.fixed = {int(pool.group[plan]): int(plan) for plan in np.flatnonzero(weights > FIX_ABOVE)}
    kept = min(PLANS_PER_GROUP * pool.blocks.groups, len(weights) - 1)
    usable = np.zeros(len(pool), dtype=bool)
    if len(weights):
        usable[: len(weights)] = (weights > 1e-3) | (answer.plan_losses <= np.partition(answer.plan_losses, kept)[kept])
    built = master.build(model, usable)
    lp = _with_aircraft_sets(model, master, built) if on_aircraft else built.lp
    found = solve_mip(lp, clock, absolute_gap=1e-4 * abs(answer.relaxation.value))
    if found.values is None:
        return None
    plan: Ints = model.by_choice(master.point(model, built, found.values), -1.0).argmax(axis=1)
    return plan


def _with_aircraft_sets(model: Compiled, master: Master, built: MasterLp) -> Lp:
    """A binary for each group, fleet and number of aircraft, equal to the sum of the plans that use that many.

    Branching on one splits a group's plans as the thesis's special ordered sets do.
    """
    used = (model.lp.matrix @ master.pool.points(model)[:, built.plans])[model.rows["plane_count"]].tocoo()
    sets, set_of = np.unique(
        [master.pool.group[built.plans][used.col], used.row, used.data], axis=1, return_inverse=True
    )
    count = sets.shape[1]
    members = sp.csr_array(
        (np.ones(used.nnz), (set_of.ravel(), built.first_plan + used.col)), shape=(count, len(built.lp.profit))
    )
    lp = built.lp.with_columns(
        sp.csc_array((len(built.lp.row_upper), count)), np.zeros(count), np.ones(count), integer=True
    )
    return lp.with_rows(
        sp.hstack([members, -membership(np.arange(count), count)], format="csr"), np.zeros(count), np.zeros(count)
    )


def fix_and_price(
    model: Compiled, pricer: Pricer, master: Master, answer: MasterAnswer, rng: np.random.Generator, clock: Clock
) -> MasterAnswer:
    """Fix plans, price the groups that are still free whenever the LP suffers, and back out of a poor dive."""
    groups, first = master.pool.blocks.groups, answer.relaxation
    last_priced = first.value
    while len(master.fixed) < groups and not clock.expired():
        before = set(master.fixed)
        _fix_best(master, answer, rng)
        if len(master.fixed) == len(before):
            break
        answer = master.solve(model, answer, STEP, clock)
        if answer.relaxation.value < last_priced - REPRICE_LOSS * abs(first.value):
            is_fixed = np.isin(np.arange(groups), list(master.fixed))
            if pricer.price(model, pricer.dual(model, answer.relaxation.iterate.duals), clock, is_fixed).new_plans:
                answer = master.solve(model, answer, STEP, clock)
            last_priced = answer.relaxation.value
        is_poor = (
            answer.relaxation.slack > first.slack + 0.3
            or answer.relaxation.value < first.value - POOR_LOSS * abs(first.value)
        )
        if is_poor and len(master.tried) < MOST_UNFIXINGS:
            master.tried.append(list(master.fixed.values()))
            costly = answer.plan_losses > 0.01 * model.aircraft_worth
            master.fixed = {group: plan for group, plan in master.fixed.items() if group in before and not costly[plan]}
            answer = master.solve(model, answer, STEP, clock)
            last_priced = answer.relaxation.value
    return answer


def _fix_best(master: Master, answer: MasterAnswer, rng: np.random.Generator) -> None:
    """Fix the plans that the LP all but takes or, failing any, its favourites."""
    group = master.pool.group[: len(answer.plan_weights)]
    weights = np.where(np.isin(group, list(master.fixed)), 0, answer.plan_weights)
    order = np.argsort(-np.where(weights > FIX_ABOVE, 2, weights * rng.uniform(0.9, 1, len(weights))))
    free = master.pool.blocks.groups - len(master.fixed)
    count = (weights > FIX_ABOVE).sum() or max(min(int(FIX_BATCH * free), (weights > 0.5).sum()), 1)
    master.fixed |= {int(group[plan]): int(plan) for plan in order[:count] if weights[plan] > 0}


def fixed_choices(model: Compiled, master: Master) -> Bools:
    """Bundles x fleets: the fixed plans' choices, and every legal one elsewhere."""
    allowed = model.problem.legal.copy()
    for group, plan in master.fixed.items():
        allowed[master.pool.blocks.bundles[group]] = model.problem.only(master.pool.fleets[plan])
    return allowed
