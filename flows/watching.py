"""What a service reads from its server: whether its names are taken, and how its runs end."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Sequence
from uuid import UUID

import httpx
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound

from fleetplan.models.errors import FleetplanError

POLL_SECONDS = 2
# How long a live owner may go unrecorded: a service is recorded every second, and a worker about twice a minute.
SERVICE_SILENCE_SECONDS = 10
WORKER_SILENCE_SECONDS = 50
_ENDED = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}}
_NEWEST = 50


def check_not_served(deployment: str) -> None:
    """The server calls a deployment ready for a minute after its service has gone, so watch for a new request."""
    with get_client(sync_client=True) as client:
        try:
            found = client.read_deployment_by_name(deployment)
        except ObjectNotFound:
            return
        deadline = time.monotonic() + (WORKER_SILENCE_SECONDS if found.work_pool_name else SERVICE_SILENCE_SECONDS)
        while found.status == "READY" and time.monotonic() < deadline:
            time.sleep(0.5)
            if client.read_deployment(found.id).last_polled != found.last_polled:
                raise FleetplanError(
                    f"{deployment} is already being served on this server, for {found.parameters.get('scenario')}. "
                    "Stop that service, or give this one a name of its own with --name."
                )


async def ended_runs(deployments: Sequence[UUID]) -> list[FlowRun]:
    async with get_client() as client:
        return await client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate({"id": {"any_": deployments}}),
            flow_run_filter=FlowRunFilter.model_validate(_ENDED),
            sort=FlowRunSort.START_TIME_DESC,
            limit=_NEWEST,
        )


async def show_endings(names: dict[UUID, str], shown: set[UUID], show: Callable[[str], None]) -> None:
    """Until cancelled, show the ending of each run of the deployments in `names` that is not yet among `shown`."""
    while True:
        with contextlib.suppress(httpx.HTTPError):  # the server may be away for a while
            for run in reversed(await ended_runs(list(names))):
                if run.id not in shown and run.state and run.deployment_id:
                    shown.add(run.id)
                    heading = f"{run.state.timestamp:%Y-%m-%d %H:%M:%S %Z} {names[run.deployment_id]}: {run.state.name}"
                    show("\n  ".join([heading, *(run.state.message or "").splitlines()]))
        await asyncio.sleep(POLL_SECONDS)
