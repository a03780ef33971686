"""What a user would otherwise do: hand the single leg-revenue model to a solver with its defaults."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.lp.highs import load, run
from fleetplan.models.lp.program import Lp

Note = Callable[[float, float], None]  # profit and bound; either may be infinite


def solve_with_highs(lp: Lp, clock: Clock, seed: int, note: Note) -> Floats | None:
    highs: Any = load(lp, integer=True, options={"threads": 0, "random_seed": seed})
    for event in (highs.cbMipInterrupt, highs.cbMipImprovingSolution):
        event.subscribe(lambda now: note(now.data_out.mip_primal_bound, now.data_out.mip_dual_bound))
    answer = run(highs, clock)
    note(answer.value, answer.bound)
    return answer.values


def solve_with_scip(lp: Lp, clock: Clock, seed: int, note: Note) -> Floats | None:
    from pyscipopt import SCIP_EVENTTYPE, Model, quicksum

    scip, by_row = Model(), lp.matrix.tocsr()
    scip.hideOutput()
    variables = [
        scip.addVar(vtype="B" if integer else "C", ub=upper if math.isfinite(upper) else None, obj=profit)
        for profit, upper, integer in zip(lp.profit, lp.upper, lp.integer, strict=True)
    ]
    for row, (lower, upper) in enumerate(zip(lp.row_lower, lp.row_upper, strict=True)):
        entries = slice(by_row.indptr[row], by_row.indptr[row + 1])
        total = quicksum(a * variables[j] for a, j in zip(by_row.data[entries], by_row.indices[entries], strict=True))
        scip.addCons(total == upper if lower == upper else total <= upper)
    scip.setMaximize()
    scip.setParams({"limits/time": clock.left(), "limits/gap": 1e-4, "randomization/randomseedshift": seed})

    def look(*_: object) -> None:
        profit = scip.getSolObjVal(scip.getBestSol()) if scip.getNSols() else -math.inf
        bound = scip.getDualbound()
        note(profit, math.copysign(math.inf, bound) if scip.isInfinity(abs(bound)) else bound)

    scip.attachEventHandlerCallback(look, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED])
    scip.optimize()
    look()
    return np.array([scip.getVal(variable) for variable in variables]) if scip.getNSols() else None
