"""A first-order LP solver that starts from an earlier answer.

A dive solves a hundred LPs that differ little. HiGHS's interior point and first-order solvers start each from nothing,
and its simplex is slow on these degenerate networks. This is the restarted, reflected Halpern iteration of Lu and Yang
(Restarted Halpern PDHG for Linear Programming, 2024). Its answers are approximate: they guide the search, and give
bounds only through `lagrangian_bound`, which holds for any duals.
"""

from collections.abc import Callable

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
    row_scale, column_scale = _scales(lp.matrix)
    by_row = sp.csr_array(sp.diags_array(row_scale) @ lp.matrix @ sp.diags_array(column_scale))
    by_column = by_row.tocsc()
    profit, upper, right_side = lp.profit * column_scale, lp.upper / column_scale, lp.row_upper * row_scale
    least_dual = np.where(np.isinf(lp.row_lower), 0.0, -np.inf)
    data = (*_arrays(by_row), *_arrays(by_column), profit, upper, right_side, least_dual)
    x = np.clip(start.values / column_scale, 0, upper) if start else np.zeros(len(profit))
    y = np.maximum(start.duals / row_scale, least_dual) if start else np.zeros(len(right_side))
    balance = start.balance if start and start.balance else _first_balance(lp, profit, right_side)
    x_anchor, y_anchor, x_next, y_next = x.copy(), y.copy(), x.copy(), y.copy()
    steps = since_restart = 0
    first_move = last_move = error = np.inf
    while steps < most_steps and not stop():
        count = STEPS_PER_CHECK if since_restart else 1
        move = _halpern_steps(*data, x, y, x_anchor, y_anchor, x_next, y_next, balance, since_restart, count)
        first_move = move if since_restart == 0 else first_move
        steps, since_restart = steps + count, since_restart + count
        stalled = 0.2 * first_move < move < 0.6 * first_move and move > last_move
        last_move = move
        if count == 1 or not (move <= 0.2 * first_move or stalled or since_restart >= 0.36 * steps):
            if since_restart % (4 * STEPS_PER_CHECK) != 1 or count == 1:
                continue
        else:
            balance = _rebalanced(balance, _norm(x_next - x_anchor), _norm(y_next - y_anchor))
            x[:], y[:], x_anchor[:], y_anchor[:], since_restart = x_next, y_next, x_next, y_next, 0
        error = _error(lp, x_next * column_scale, y_next * row_scale)
        if error <= tolerance:
            break
    return Iterate(x_next * column_scale, y_next * row_scale, balance, error)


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
    excess = lp.matrix @ values - lp.row_upper
    excess = np.where(np.isinf(lp.row_lower), np.maximum(excess, 0), excess)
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
