"""Small helpers on graphs and sparse incidence."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from fleetplan.models.common.arrays import Ints


def components(size: int, tails: Ints, heads: Ints) -> Ints:
    """The connected component of each of `size` vertices, numbered from 0."""
    graph = incidence(tails.astype(np.int64), heads.astype(np.int64), (size, size))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def membership(group_of: Ints, groups: int) -> sp.csr_array:
    """Groups x members, 1 where the member is in the group: multiplying by it sums by group. -1 is in no group."""
    members = np.flatnonzero(group_of >= 0)
    return incidence(group_of[members], members, (groups, len(group_of)))


def incidence(row: Ints, column: Ints, shape: tuple[int, int]) -> sp.csr_array:
    """1 at each row and column; a pair that comes twice gives 2."""
    return sp.csr_array((np.ones(len(row)), (row, column)), shape=shape)
