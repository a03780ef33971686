from numba.core import event

import fleetplan.models.common.jit  # noqa: F401 (it listens to the compiler)
from fleetplan.models.common.clock import Clock


def test_the_clock_stands_still_until_the_outermost_function_is_compiled():
    clock = Clock.start(60)
    with event.trigger_event("numba:compile"):
        at_first = clock.elapsed()
        with event.trigger_event("numba:compile"):
            sum(range(10_000))
        assert clock.elapsed() == at_first
    sum(range(10_000))
    assert clock.elapsed() > at_first
