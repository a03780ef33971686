"""How a flow run ends."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import get_run_logger
from prefect.client.schemas.objects import State
from prefect.states import Cancelled, Completed, Failed

from fleetplan.data.outputs import headlines
from fleetplan.flows.abandoned import close_killed_runs
from fleetplan.flows.liveness import marked_alive
from fleetplan.flows.stopping import stopping_promptly
from fleetplan.models.errors import FleetplanError
from fleetplan.tasks.progress import RunCancelledError

HELD = "Held"


@dataclass(frozen=True)
class Finished:
    folder: Path | None = None  # None: nothing was written outside the cache
    summary: dict[str, Any] | None = None  # of the plan, if the run went as far as one
    held_for: tuple[str, ...] = ()  # why `latest` did not move


def final_state(work: Callable[[], Finished], announce: Callable[..., None] = lambda *_: None) -> State[Any]:
    """Do a flow's work. A failure that has an explanation gets the command line's message, and no traceback.

    `announce` gets the status, the message and any folder, before a client that waits for the run sees it end.
    """
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_without_repeated_message)
    try:
        with stopping_promptly(), marked_alive():
            close_killed_runs()
            finished = work()
    except RunCancelledError as error:
        announce("cancelled", str(error))
        return Cancelled(message=str(error), data=error)
    except FleetplanError as error:
        get_run_logger().error("%s", error)
        announce("failed", str(error))
        return Failed(message=str(error), data=error)
    except Exception as error:
        announce("failed", f"{type(error).__name__}: {error}")
        raise
    figures = [f"{label}: {text}" for label, text in headlines(finished.summary)] if finished.summary else []
    message = "\n".join([*finished.held_for, f"Results are in {finished.folder or 'the cache'}", *figures])
    if finished.held_for:
        get_run_logger().warning("%s", message)
        announce("held", message, finished.folder)
        return Failed(name=HELD, message=message, data=FleetplanError(message))
    announce("succeeded", message, finished.folder)
    return Completed(message=message, data=finished)


def _without_repeated_message(record: logging.LogRecord) -> bool:
    """Prefect logs the repr of each final state, whose message is in the log already or on the run's page."""
    if str(record.msg).startswith("Finished in state "):
        record.msg, record.args = record.getMessage().partition("(")[0], ()
    return not str(record.msg).startswith("Task run failed with state: ")
