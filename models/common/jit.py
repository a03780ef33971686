"""How inner loops are compiled. Importing this loads numba, which takes a while."""

from collections.abc import Callable
from typing import TypeVar

from numba import njit

Function = TypeVar("Function")

# Sums may be reordered, so that they vectorise. The interpreter lock is released, so that threads use every core.
compiled: Callable[[Function], Function] = njit(
    cache=True, nogil=True, fastmath={"reassoc", "contract", "nsz", "arcp"}, error_model="numpy"
)
