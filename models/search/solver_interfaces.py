"""What Pyomo's interfaces to other solvers must be told, and which of their words can be taken as proof."""

from dataclasses import dataclass
from typing import Any

from pyomo.contrib.appsi.base import LegacySolverInterface
from pyomo.contrib.solver.common.base import LegacySolverWrapper

# Pyomo kills a solver's process a second after `timelimit`, and CBC looks at the time only between long steps.
OVERRUN_SHARE = 0.2
LEAST_OVERRUN_SECONDS = 10


@dataclass(frozen=True)
class Interface:
    time_option: str = ""  # the solver's own, where Pyomo does not pass `timelimit` on or kills the solver at it
    gap_option: str = ""
    reports_bound: bool = False  # Pyomo's upper_bound is the solver's proven bound, however the search ended


_CBC = Interface("sec", "ratioGap")  # its upper_bound is read from the log, where the sign depends on the ending
_GUROBI = Interface("TimeLimit", "MIPGap", reports_bound=True)
_INTERFACES = {
    "cbc": _CBC,
    "appsi_cbc": _CBC,
    "glpk": Interface(gap_option="mipgap"),
    "scip": Interface(gap_option="limits/gap"),
    "gurobi": _GUROBI,
    "gurobi_direct": _GUROBI,
    "cplex": Interface("timelimit"),
    "cplex_direct": Interface("timelimit", "mipgap", reports_bound=True),
}


def interface_of(name: str, solver: Any) -> Interface:
    """Pyomo's newer interfaces all define the time limit and the bound. Of any other, nothing is assumed."""
    return _INTERFACES.get(name, Interface(reports_bound=_is_newer(solver)))


def set_limits(solver: Any, interface: Interface, seconds: int, gap: float) -> int:
    """Have the solver stop by itself after `seconds` or within `gap`, and return Pyomo's `timelimit`."""
    if interface.gap_option:
        solver.options[interface.gap_option] = gap
    elif _is_newer(solver):
        for name in ("rel_gap", "mip_gap"):
            if name in solver.config:
                solver.config[name] = gap
    if not interface.time_option:
        return seconds
    solver.options[interface.time_option] = seconds
    return seconds + max(round(OVERRUN_SHARE * seconds), LEAST_OVERRUN_SECONDS)


def _is_newer(solver: Any) -> bool:
    return isinstance(solver, LegacySolverInterface | LegacySolverWrapper)
