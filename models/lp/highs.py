"""HiGHS, called on matrices."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from fleetplan.models.common.arrays import Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import SolverError
from fleetplan.models.lp.parameters import SOLVER_CHOICE
from fleetplan.models.lp.program import Answer, Lp

Status = highspy.HighsModelStatus
Options = dict[str, bool | int | float | str]

INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # no model here is unbounded
# A small part of the model, solved from a plan in hand, spends most of its time in these unless they are off.
QUICK: Options = {
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 100,
}


def load(lp: Lp, *, integer: bool, options: Options | None = None) -> highspy.Highs:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **(options or {})}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS does not accept the option {name} = {value}.")
    matrix, (rows, columns) = lp.matrix, lp.matrix.shape
    status = highs.passModel(
        *(columns, rows, matrix.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMaximize), lp.offset),
        *(lp.profit, np.zeros(columns), lp.upper, lp.row_lower, lp.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)),
        (lp.integer & integer).astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model. Look for costs or fares of an absurd size.")
    loaded: highspy.Highs = highs
    return loaded


def run(highs: highspy.Highs, clock: Clock) -> Answer:
    """Solve a loaded model, from its last basis if it has one."""
    highs.setOptionValue("time_limit", highs.getRunTime() + clock.left() + 1e-3)

    def stop_if_late(event: Any) -> None:
        if clock.expired():
            event.interrupt()

    interrupts: Any = (highs.cbSimplexInterrupt, highs.cbMipInterrupt)
    for interrupt in interrupts:
        interrupt.subscribe(stop_if_late)
    highs.run()
    for interrupt in interrupts:
        interrupt.unsubscribe(stop_if_late)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in INFEASIBLE:
        return Answer(None, bound=-np.inf, finished=True)
    solution, finished = highs.getSolution(), status == Status.kOptimal
    is_mip = info.mip_node_count >= 0
    is_feasible = finished or info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    stopped_cleanly = finished or status in (Status.kTimeLimit, Status.kInterrupt)
    bound = info.objective_function_value if finished else np.inf
    if is_mip and stopped_cleanly:
        bound = info.mip_dual_bound
    return Answer(
        values=np.array(solution.col_value) if is_feasible else None,
        duals=np.array(solution.row_dual) if solution.dual_valid else None,
        value=info.objective_function_value if is_feasible else -np.inf,
        bound=bound,
        finished=finished,
    )


def solve_simplex(lp: Lp, clock: Clock) -> Answer:
    return _without_columns(lp) if not len(lp.profit) else run(load(lp, integer=False), clock)


def solve_mip(
    lp: Lp,
    clock: Clock,
    *,
    start: Floats | None = None,
    absolute_gap: float = 0.0,
    options: Options | None = None,
    on_plan: Callable[[Floats], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
) -> Answer:
    if not len(lp.profit):
        return _without_columns(lp)
    root = "ipx" if len(lp.profit) > SOLVER_CHOICE.interior_root_columns else "choose"
    usual: Options = {"mip_rel_gap": 0.0, "mip_abs_gap": max(absolute_gap, 1e-7), "mip_lp_solver": root}
    highs: Any = load(lp, integer=True, options=usual | (options or {}))
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    if on_bound:
        highs.cbMipInterrupt.subscribe(lambda event: on_bound(event.data_out.mip_dual_bound))
    if on_plan:
        highs.cbMipImprovingSolution.subscribe(lambda event: on_plan(np.array(event.data_out.mip_solution)))
    return run(highs, clock)


def _without_columns(lp: Lp) -> Answer:
    if (lp.row_lower > 1e-9).any() or (lp.row_upper < -1e-9).any():
        return Answer(None, bound=-np.inf, finished=True)
    return Answer(np.zeros(0), np.zeros(len(lp.row_upper)), lp.offset, lp.offset, finished=True)
