"""A first-order LP solver that starts from an earlier answer.

A dive solves a hundred LPs that differ little. HiGHS's interior point and first-order solvers start each from nothing,
and its simplex is slow on these degenerate networks. This is the restarted, reflected Halpern iteration of Lu and Yang
(Restarted Halpern PDHG for Linear Programming, 2024). Its answers are approximate: they guide the search, and give
bounds only through `lagrangian_bound`, which holds for any duals.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from numba import njit

from fleetplan.models.arrays import Floats
from fleetplan.models.search.lp import Iterate, Lp

STEPS_PER_CHECK = 50
STEP_SIZE = 0.998  # the scaling below leaves the matrix with a norm of at most 1


def solve_first_order(
    lp: Lp, start: Iterate | None, *, tolerance: float, most_steps: int, stop: Callable[[], bool]
) -> Iterate:
    """Iterate until rows are met, and the two objectives agree, to `tolerance`."""
    # Rows and columns of equal length side by side let the processor predict the inner loops.
    rows = np.argsort(np.bincount(lp.matrix.indices, minlength=len(lp.row_upper)), kind="stable")
    columns = np.argsort(np.diff(lp.matrix.indptr), kind="stable")
    warm = start and Iterate(start.values[columns], start.duals[rows], start.balance)
    found = _iterate(lp.part(rows, columns), warm, tolerance, most_steps, stop)
    return replace(found, values=found.values[np.argsort(columns)], duals=found.duals[np.argsort(rows)])


def _iterate(lp: Lp, start: Iterate | None, tolerance: float, most_steps: int, stop: Callable[[], bool]) -> Iterate:
    row_scale, column_scale = _scales(lp.matrix)
    by_row = sp.csr_array(sp.diags_array(row_scale) @ lp.matrix @ sp.diags_array(column_scale))
    profit, upper, right_side = lp.profit * column_scale, lp.upper / column_scale, lp.row_upper * row_scale
    least_dual = np.where(np.isinf(lp.row_lower), 0.0, -np.inf)
    data = (*_arrays(by_row), *_arrays(by_row.tocsc()), profit, upper, right_side, least_dual)
    x = np.clip(start.values / column_scale, 0, upper) if start else np.zeros(len(profit))
    y = np.maximum(start.duals / row_scale, least_dual) if start else np.zeros(len(right_side))
    balance = start.balance if start and start.balance else _first_balance(lp, profit, right_side)
    x_next, y_next, steps, error = x.copy(), y.copy(), 0, np.inf
    shortest_run = most_steps / 16 if start else 0  # a warm start has its balance, and restarting only loses momentum
    while steps < most_steps and error > tolerance and not stop():
        anchor = (x.copy(), y.copy())
        state = (*data, x, y, *anchor, x_next, y_next, balance)
        done, first_move = 1, _halpern_steps(*state, 0, 1)
        last_move = first_move
        while steps + done < most_steps and not stop():
            move, done = _halpern_steps(*state, done, STEPS_PER_CHECK), done + STEPS_PER_CHECK
            is_long = done >= max(0.36 * (steps + done), shortest_run)
            if move <= 0.2 * first_move or last_move < move < 0.6 * first_move or is_long:
                break
            last_move = move
        steps, error = steps + done, _error(lp, x_next * column_scale, y_next * row_scale)
        balance = _rebalanced(balance, _norm(x_next - anchor[0]), _norm(y_next - anchor[1]))
        x[:], y[:] = x_next, y_next
    return Iterate(x * column_scale, y * row_scale, balance, error)


def _scales(matrix: sp.csc_array) -> tuple[Floats, Floats]:
    """Pock and Chambolle's diagonal scaling."""
    size = abs(matrix)
    return 1 / np.sqrt(np.maximum(size.sum(axis=1), 1)), 1 / np.sqrt(np.maximum(size.sum(axis=0), 1))


def _arrays(matrix: sp.csr_array | sp.csc_array) -> tuple[np.ndarray, ...]:
    # Unsigned indices spare the compiled loop its checks for negative ones.
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data.astype(np.float32)


def _norm(vector: Floats) -> float:
    return float(np.sqrt(np.square(vector).sum()))


def _first_balance(lp: Lp, profit: Floats, right_side: Floats) -> float:
    return max(_norm(profit[lp.integer]), 1.0) / max(_norm(right_side), 1.0) / 4


def _rebalanced(balance: float, primal_move: float, dual_move: float) -> float:
    if min(primal_move, dual_move) < 1e-9:
        return balance
    return balance * float(np.clip(np.sqrt(dual_move / primal_move / balance), 0.5, 2))


def _error(lp: Lp, values: Floats, duals: Floats) -> float:
    """The worse of the typical row's violation, in aircraft, and the relative duality gap."""
    excess = lp.violation(values)
    reduced = lp.profit - lp.matrix.T @ duals
    gap = np.abs((duals * excess).sum())
    gap += np.abs(reduced * (np.where(reduced > 0, np.minimum(lp.upper, values + 1), 0) - values)).sum()
    scale = 1 + abs(lp.offset + (lp.profit * values).sum())
    return max(_norm(excess) / np.sqrt(len(excess) + 1) / 10, float(gap / scale))


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract", "nsz"})
def _halpern_steps(  # type: ignore[no-untyped-def]
    row_start, row_index, row_data, column_start, column_index, column_data, profit, upper, right_side, least_dual,
    x, y, x_anchor, y_anchor, x_next, y_next, balance, done, count,
):  # fmt: skip
    """Take `count` steps in place and return the length of the last one."""
    primal_step, dual_step = STEP_SIZE / balance, STEP_SIZE * balance
    reflected = np.empty_like(x)
    move = 0.0
    for step in range(done, done + count):
        pull, move = 1.0 / (step + 2), 0.0
        for j in range(len(x)):
            reduced = profit[j]
            for k in range(column_start[j], column_start[j + 1]):
                reduced -= column_data[k] * y[column_index[k]]
            x_next[j] = min(max(x[j] + primal_step * reduced, 0.0), upper[j])
            move += balance * (x_next[j] - x[j]) ** 2
            reflected[j] = 2 * x_next[j] - x[j]
            x[j] = (1 - pull) * reflected[j] + pull * x_anchor[j]
        for i in range(len(y)):
            excess = -right_side[i]
            for k in range(row_start[i], row_start[i + 1]):
                excess += row_data[k] * reflected[row_index[k]]
            y_next[i] = max(y[i] + dual_step * excess, least_dual[i])
            move += (y_next[i] - y[i]) ** 2 / balance
            y[i] = (1 - pull) * (2 * y_next[i] - y[i]) + pull * y_anchor[i]
    return np.sqrt(move)
