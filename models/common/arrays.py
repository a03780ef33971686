"""The array types that the models pass around, and the index arithmetic that they share."""

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def ranges(first: Ints, count: Ints) -> Ints:
    """The ranges first[i] ... first[i] + count[i] - 1, end to end."""
    return np.asarray(np.arange(count.sum()) + np.repeat(first - (np.cumsum(count) - count), count))
