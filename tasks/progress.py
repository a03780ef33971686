"""Live progress: lines in the run's log and on the terminal, and a progress bar in the Prefect UI."""

import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import cast
from uuid import UUID

import httpx
from prefect import get_run_logger
from prefect.artifacts import create_progress_artifact
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import ArtifactUpdate
from prefect.context import TaskRunContext

from fleetplan.models.errors import FleetplanError
from fleetplan.models.solution import Progress

_QUIET_SECONDS = 10  # a line is shown this often even if there is no news
_TERMINAL = logging.getLogger("fleetplan")


class RunCancelledError(FleetplanError):
    """The run was cancelled on the Prefect server."""


def say(message: str, level: int = logging.INFO) -> None:
    """Log to the Prefect run, and to the terminal if the command line is listening."""
    get_run_logger().log(level, "%s", message)
    if _TERMINAL.handlers:
        _TERMINAL.log(level, "%s", message)


def progress_line(stage: str, progress: Progress) -> str:
    profit = "no plan yet" if progress.profit is None else f"profit {progress.profit:,.0f}"
    bound = "no bound yet" if progress.bound is None else f"bound {progress.bound:,.0f}"
    gap = "" if progress.gap is None else f"gap {progress.gap:.3%}"
    parts = [f"{stage} {progress.seconds:4.0f} s", profit, bound, gap, progress.step, progress.detail]
    return "  ".join(filter(None, parts))


class _Reporter:
    """Calls the server from a thread of its own, so that a slow server does not eat the search's time."""

    def __init__(self, stage: str, time_limit: float, sender: ThreadPoolExecutor) -> None:
        self._stage, self._time_limit, self._sender = stage, time_limit, sender
        self._context = cast(TaskRunContext, TaskRunContext.get())
        self._bar = cast(UUID, create_progress_artifact(0, key=f"{stage}-progress", description=f"{stage} has begun"))
        self._cancelled: Future[bool] | None = None
        self._news: tuple[object, ...] = ()
        self._shown_at = -math.inf
        self._line = ""

    def __call__(self, progress: Progress) -> None:
        self._line = progress_line(self._stage, progress)
        news, waited = (progress.step, progress.profit, progress.bound), time.monotonic() - self._shown_at
        if waited >= (_QUIET_SECONDS if news == self._news else 0.9):
            say(self._line)
            self._news, self._shown_at = news, time.monotonic()
        if self._cancelled is None or self._cancelled.done():
            if self._cancelled and self._cancelled.result():
                raise RunCancelledError("The run was cancelled.")
            self._cancelled = self._send(min(100 * progress.seconds / self._time_limit, 99))

    def finish(self) -> None:
        self._send(100).result()

    def _send(self, percent: float) -> Future[bool]:
        return self._sender.submit(copy_context().run, self._update_server, percent, self._line)

    def _update_server(self, percent: float, line: str) -> bool:
        """Move the bar, and tell whether the run is cancelled: `fleetplan run` has no worker to stop it."""
        client, flow_run_id = cast(SyncPrefectClient, self._context.client), self._context.task_run.flow_run_id
        try:
            client.update_artifact(self._bar, ArtifactUpdate(data=percent, description=line))
            state = client.read_flow_run(flow_run_id).state if flow_run_id else None
        except httpx.HTTPError:
            return False  # a server that is briefly away is no reason to lose the search
        return state is not None and (state.is_cancelling() or state.is_cancelled())


@contextlib.contextmanager
def live_progress(stage: str, time_limit: float) -> Iterator[Callable[[Progress], None]]:
    sender = ThreadPoolExecutor(1)
    try:
        reporter = _Reporter(stage, time_limit, sender)
        yield reporter
        reporter.finish()
    finally:
        sender.shutdown(wait=False, cancel_futures=True)
