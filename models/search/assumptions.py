"""What the search takes for granted about the formulation. A new rule that goes beyond it must fail here, at once."""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from fleetplan.models.arrays import Floats
from fleetplan.models.fam import Model

# The rows that `Compiled.point` meets with ground arcs and slack, or that `Compiled.fits` tests.
ROWS_OF_A_PLAN = frozenset({"cover", "balance", "plane_count", "type_use", "station_limit", "cuts"})


def unsupported(what: str, where: str) -> NotImplementedError:
    return NotImplementedError(f"The search does not support {what}. Extend {where} first.")


def check_components(model: Model, known: Sequence[str]) -> None:
    for component in model.component_objects([pyo.Var, pyo.Constraint]):
        if component.name not in known:
            raise unsupported(f"the component {component.name}", "models/search/compiled.py")


def check_form(form: Any) -> None:
    """`form` is Pyomo's standard form, which gives a lower side a row of its own, of bound type -1."""
    for row in form.rows:
        if row.bound_type < 0:
            raise unsupported(f"the >= row {row.constraint.name}", "compile_fam, restrict and lagrangian_bound")
    if form.c_offset.any() or form.objectives[0].sense != pyo.maximize:
        raise unsupported("an objective that is minimised or has a constant", "compile_fam")


def check_variables(variables: Sequence[Any], upper: Floats) -> None:
    """Each runs from 0 to `upper`, and is whole exactly if that is 1."""
    for variable, most in zip(variables, upper.tolist(), strict=True):
        expected = (0, None if most == float("inf") else most)
        if variable.fixed or variable.bounds != expected or variable.is_continuous() == (most == 1):
            raise unsupported(f"the bounds or domain of {variable.name}", "compile_fam and lagrangian_bound")
