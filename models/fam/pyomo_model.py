"""The model in Pyomo, for any solver that Pyomo knows: a variable for each block of columns, a constraint a rule."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from fleetplan.models.common.arrays import Floats
from fleetplan.models.fam.model import Model


def to_pyomo(model: Model) -> Any:
    """Slack is left out, so this is the problem as it was posed."""
    with PauseGC():
        fam, variables = pyo.ConcreteModel("FAM"), []
        for variable, columns in model.variables.items():
            block = pyo.Var(range(len(columns.profit)), domain=pyo.Binary if columns.binary else pyo.NonNegativeReals)
            fam.add_component(variable.__name__, block)
            variables += block.values()
        lp, matrix = model.lp, model.lp.matrix[:, : len(variables)].tocsr()
        fam.profit = pyo.Objective(expr=_total(lp.profit[: len(variables)], variables), sense=pyo.maximize)
        for rule, placed in model.rules.items():
            rows, lower, upper = matrix[placed.rows], lp.row_lower[placed.rows], lp.row_upper[placed.rows]
            constraints = pyo.ConstraintList()
            fam.add_component(rule.__name__, constraints)
            for row, (first, end) in enumerate(pairwise(rows.indptr.tolist())):
                total = _total(rows.data[first:end], [variables[column] for column in rows.indices[first:end]])
                if rows.data[first:end].any():
                    constraints.add(total == upper[row] if np.isfinite(lower[row]) else total <= upper[row])
                elif not lower[row] <= 0 <= upper[row]:  # some solvers refuse a row with no variable in it
                    constraints.add(variables[0] <= -1)
    return fam


def _total(factors: Floats, variables: list[Any]) -> Any:
    # Built directly, since operator overloading is several times slower.
    terms = zip(factors.tolist(), variables, strict=True)
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])
