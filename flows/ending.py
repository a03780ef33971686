"""How a flow run ends."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import get_run_logger
from prefect.client.schemas.objects import State
from prefect.states import Cancelled, Completed, Failed

from fleetplan.flows.stopping import stopping_promptly
from fleetplan.models.errors import FleetplanError
from fleetplan.tasks.progress import RunCancelledError


@dataclass(frozen=True)
class Finished:
    folder: Path | None = None  # None: nothing was written outside the cache
    summary: dict[str, Any] | None = None  # of the plan, if the run went as far as one


def final_state(work: Callable[[], Finished]) -> State[Any]:
    """Do a flow's work. A failure that has an explanation gets the command line's message, and no traceback."""
    try:
        with stopping_promptly():
            finished = work()
    except RunCancelledError as error:
        return Cancelled(message=str(error), data=error)
    except FleetplanError as error:
        get_run_logger().error("%s", error)
        return Failed(message=str(error), data=error)
    return Completed(message=f"Results are in {finished.folder or 'the cache'}", data=finished)
