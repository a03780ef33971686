"""The fleet assignment model with station purity (thesis 2.1-2.6 and 3.1-3.3), written once, in Pyomo.

Three kinds of slack let a search pass through plans that break a rule: `extra` aircraft, `ferry` flights and types
`over` a limit. Their upper bounds are 0 here, so the model as it stands is the problem as the user posed it.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
import scipy.sparse as sp
from pyomo.common.gc_manager import PauseGC
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from fleetplan.models.arrays import Ints
from fleetplan.models.problem import Problem

Model = Any  # Pyomo has no type hints
Terms = list[tuple[float, Any]]


def build_fam(problem: Problem) -> Model:
    model = pyo.ConcreteModel("FAM")
    with PauseGC():
        _add_variables(model, problem)
        for add in (_add_profit, _add_cover, _add_balance, _add_plane_count, _add_type_use, _add_station_limits):
            add(model, problem)
    return model


def _add_variables(model: Model, problem: Problem) -> None:
    """x by bundle * fleets + fleet, w by station * types + type, ground by node, the rest by timeline or as named."""
    lines = problem.timelines
    may_visit = problem.types_seen(problem.legal) & problem.counts_types[:, None]
    timelines = range(len(lines.first))
    repeating, ending = (timelines, ()) if problem.schedule.cyclic else ((), timelines)
    model.x = pyo.Var(np.flatnonzero(problem.legal).tolist(), domain=pyo.Binary)
    model.w = pyo.Var(np.flatnonzero(may_visit).tolist(), domain=pyo.Binary)
    model.ground = pyo.Var(range(len(lines.station)), domain=pyo.NonNegativeReals)
    model.left = pyo.Var(ending, domain=pyo.NonNegativeReals)
    model.extra = pyo.Var(range(len(problem.aircraft)), bounds=(0, 0))
    model.ferry_in = pyo.Var(repeating, bounds=(0, 0))
    model.ferry_out = pyo.Var(repeating, bounds=(0, 0))
    model.over = pyo.Var(np.flatnonzero(np.isfinite(problem.limit) & problem.soft_limits).tolist(), bounds=(0, 0))


def _add_profit(model: Model, problem: Problem) -> None:
    """max sum (R - C) x - aircraft cost * aircraft used - station penalty * sum w    (2.1)"""
    money, lines = problem.money, problem.timelines
    earns = (problem.leg_profit - money.per_aircraft * lines.counted).ravel().tolist()
    terms = [(earns[choice], x) for choice, x in model.x.items()]
    terms += [(-float(money.per_aircraft[lines.fleet[node]]), model.ground[node]) for node in lines.first.tolist()]
    terms += [(-money.per_station_type, w) for w in model.w.values()]
    model.profit = pyo.Objective(expr=_total(terms), sense=pyo.maximize)


def _add_cover(model: Model, problem: Problem) -> None:
    """sum over f of x[b, f] = 1    (2.2)"""
    choices = _choice_matrix(problem.legal.nonzero()[0], np.flatnonzero(problem.legal), len(problem.legal), problem)
    model.cover = _constraints({bundle: _total(terms) == 1 for bundle, terms in _rows(choices, model)})


def _add_balance(model: Model, problem: Problem) -> None:
    """ground in + arrivals - ground out - departures = 0    (2.3)

    A timeline's last node feeds its first; if the schedule does not repeat, aircraft are simply left there.
    """
    lines = problem.timelines
    ends = dict(zip(lines.last.tolist(), enumerate(lines.first.tolist()), strict=True))
    rows = {}
    for node, terms in _rows(lines.inflow, model):
        terms.append((1, model.ground[node]))
        if node not in ends:
            terms.append((-1, model.ground[node + 1]))
        elif problem.schedule.cyclic:
            timeline, first = ends[node]
            terms += [(-1, model.ground[first]), (1, model.ferry_in[timeline]), (-1, model.ferry_out[timeline])]
        else:
            terms.append((-1, model.left[ends[node][0]]))
        rows[node] = _total(terms) == 0
    model.balance = _constraints(rows)


def _add_plane_count(model: Model, problem: Problem) -> None:
    """aircraft on the ground + aircraft busy at the counting line <= N[f]    (2.4)"""
    lines, fleets = problem.timelines, len(problem.aircraft)
    choices = np.flatnonzero(problem.legal & (lines.counted > 0))
    busy = _choice_matrix(choices % fleets, choices, fleets, problem).multiply(lines.counted.ravel()).tocsr()
    rows = {}
    for fleet, terms in _rows(busy, model):
        terms += [(1, model.ground[node]) for node in lines.first[lines.fleet[lines.first] == fleet].tolist()]
        rows[fleet] = _total([*terms, (-1, model.extra[fleet])]) <= int(problem.aircraft[fleet])
    model.plane_count = _constraints(rows)


def _add_type_use(model: Model, problem: Problem) -> None:
    """sum over the fleets f of a type of x[b, f] <= w[s, type], for each bundle b that touches s    (3.1)

    Where one type must serve the whole station the two sides are equal, which lets the solver substitute.
    """
    fleets, types = problem.types.shape[::-1]
    type_of, one_type = problem.type_of.tolist(), problem.has_one_type.tolist()
    legal = [np.flatnonzero(row).tolist() for row in problem.legal]
    rows = {}
    for station in np.flatnonzero(problem.counts_types).tolist():
        for bundle in problem.visits[[station]].indices.tolist():
            of_type: dict[int, Terms] = {}
            for fleet in legal[bundle]:
                of_type.setdefault(type_of[fleet], []).append((1, model.x[bundle * fleets + fleet]))
            for kind, terms in of_type.items():
                excess = _total([*terms, (-1, model.w[station * types + kind])])
                rows[station, bundle, kind] = excess == 0 if one_type[station] else excess <= 0
    model.type_use = _constraints(rows)


def _add_station_limits(model: Model, problem: Problem) -> None:
    """sum over types of w[s, type] <= SP[s]    (3.2)"""
    types = problem.types.shape[0]
    rows = {}
    for station in np.flatnonzero(np.isfinite(problem.limit)).tolist():
        pairs = range(station * types, (station + 1) * types)
        terms: Terms = [(1, model.w[pair]) for pair in pairs if pair in model.w]
        terms += [(-1, model.over[station])] if problem.soft_limits else []
        rows[station] = _total(terms) <= int(problem.limit[station])
    model.station_limit = _constraints(rows)


def _choice_matrix(row: Ints, choice: Ints, rows: int, problem: Problem) -> sp.csr_array:
    return sp.csr_array((np.ones(len(row)), (row, choice)), shape=(rows, problem.legal.size))


def _rows(matrix: sp.csr_array, model: Model) -> Iterator[tuple[int, Terms]]:
    """The rows of a matrix whose columns are choices, as terms in x."""
    x = dict(model.x.items())
    terms = list(zip(matrix.data.tolist(), map(x.__getitem__, matrix.indices.tolist()), strict=True))
    starts = matrix.indptr.tolist()
    return ((row, terms[starts[row] : starts[row + 1]]) for row in range(matrix.shape[0]))


def _total(terms: Iterable[tuple[float, Any]]) -> Any:
    # Built directly, since operator overloading is several times slower.
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])


def _constraints(rows: dict[Any, Any]) -> Any:
    return pyo.Constraint(list(rows), rule=rows)
