"""A sparse matrix as compiled code takes it. Through SciPy, cutting a model down takes as long as solving its LP."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.jit import compiled


class Columnwise(NamedTuple):
    """Indices are unsigned, which spares the compiled loops their checks for negative ones."""

    start: np.ndarray
    row: np.ndarray
    entry: Floats


def columnwise(matrix: sp.csc_array) -> Columnwise:
    matrix = matrix if matrix.has_sorted_indices else matrix.sorted_indices()
    start, row = (index.astype(np.int32, copy=False).view(np.uint32) for index in (matrix.indptr, matrix.indices))
    return Columnwise(start, row, matrix.data.astype(float, copy=False))


def as_matrix(matrix: Columnwise, rows: int) -> sp.csc_array:
    start, row, entry = matrix
    return sp.csc_array((entry, row.view(np.int32), start.view(np.int32)), shape=(rows, len(start) - 1))


def places(is_kept: np.ndarray) -> Ints:
    """Of each row among those that are kept; -1 for the others."""
    return np.where(is_kept, np.cumsum(is_kept) - 1, -1)


@compiled
def rearranged(matrix: Columnwise, columns: Ints, place: Ints) -> Columnwise:
    """Those columns, with each row moved to its `place`, or dropped at -1. Neighbours that share a place are summed."""
    start, size = np.empty(len(columns) + 1, np.uint32), len(matrix.row)
    row, entry, filled = np.empty(size, np.uint32), np.empty(size, np.float64), 0
    for at in range(len(columns)):
        start[at], first = filled, filled
        for k in range(matrix.start[columns[at]], matrix.start[columns[at] + 1]):
            to, value = place[matrix.row[k]], matrix.entry[k]
            if filled > first and row[filled - 1] == to:
                filled, value = filled - 1, value + entry[filled - 1]
            if to >= 0 and value != 0:
                row[filled], entry[filled], filled = to, value, filled + 1
    start[len(columns)] = filled
    return Columnwise(start, row[:filled], entry[:filled])
