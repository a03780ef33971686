"""Compile the inner loops in a second process, so that the first demo does not wait for each in turn."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def compiling_ahead() -> Iterator[None]:
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def _plan_a_small_airline() -> None:
    from dataclasses import replace

    from fleetplan.data.synthetic import generate
    from fleetplan.flows.in_process import run_in_process
    from fleetplan.flows.order import planning_stages
    from fleetplan.tasks.report import outcome_of

    scenario, briefly = generate("demo", booked_products=0), {"gap": 1.0, "threads": 1, "simulation_draws": 2}
    scenario = replace(scenario, settings=scenario.settings.model_copy(update=briefly))
    outcome_of(scenario, run_in_process(scenario, planning_stages(scenario.settings, scenario.rows, None)))


if __name__ == "__main__":
    _plan_a_small_airline()
