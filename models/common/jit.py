"""How inner loops are compiled. Importing this loads numba, which takes a while."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.core import event

from fleetplan.models.common.clock import STOPWATCH

Function = TypeVar("Function")

# Sums may be reordered, so that they vectorise. The interpreter lock is released, so that threads use every core.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
compiled: Callable[[Function], Function] = njit(cache=True, **_OPTIONS)
# For a function that only compiled code calls. With no way in from Python, it compiles in half the time.
inner: Callable[[Function], Function] = njit(no_cpython_wrapper=True, **_OPTIONS)


class _Compiling(event.Listener):  # type: ignore[misc]
    """Compiling is done once for an install, and must not use up the first run's time limit."""

    def on_start(self, _: event.Event) -> None:
        STOPWATCH.pause()

    def on_end(self, _: event.Event) -> None:
        STOPWATCH.resume()


event.register("numba:compile", _Compiling())
