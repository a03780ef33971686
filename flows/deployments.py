"""The deployments that `fleetplan serve` serves. prefect.yaml gives the same ones to a work pool."""

import asyncio
import functools
import signal
from collections.abc import Callable
from typing import Any
from uuid import UUID

import httpx
from prefect.deployments.runner import DeploymentApplyError
from prefect.runner import Runner
from prefect.schedules import Schedule
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings
from prefect.types.entrypoint import EntrypointType

from fleetplan.flows.abandoned import close_killed_runs, close_runs_of
from fleetplan.flows.plan import plan
from fleetplan.flows.watching import ended_runs, show_endings
from fleetplan.tasks.names import STAGE_NAMES

NIGHTLY = "nightly"
_QUICK_TRIES = 100


def deployment_options() -> dict[str, dict[str, Any]]:
    """By name, all that does not depend on the scenario or the schedule."""
    stages: dict[str, dict[str, Any]] = {
        stage: {
            "description": f"Recompute {stage}, with earlier stages from the cache.",
            "parameters": {"until": stage, "refresh": [stage]},
        }
        for stage in STAGE_NAMES
    }
    nightly = {"description": "Plan the scenario into a new dated folder.", "parameters": {}, "concurrency_limit": 1}
    return {NIGHTLY: nightly, **stages}


def deployment_name(service: str | None, deployment: str) -> str:
    return f"{service}-{deployment}" if service else deployment


def serve(
    parameters: dict[str, Any],
    schedule: Schedule,
    on_ready: Callable[[], None],
    service: str | None = None,
    show: Callable[[str], None] = print,
) -> None:
    """Serve the deployments until Ctrl-C or SIGTERM, which cancel the runs under way. `show` gets each ending."""

    async def run() -> None:
        runner, names = Runner(name=deployment_name(service, "fleetplan"), query_seconds=1, prefetch_seconds=0), {}
        for name, options in deployment_options().items():
            deployment = await _add_deployment(
                runner,
                name=deployment_name(service, name),
                schedule=schedule if name == NIGHTLY else None,
                **options | {"parameters": parameters | options["parameters"]},
            )
            names[deployment] = deployment_name(service, name)
        earlier = {ended.id for ended in await ended_runs(list(names))}
        await asyncio.to_thread(close_runs_of, list(names))
        await asyncio.to_thread(close_killed_runs)
        signal.signal(signal.SIGINT, runner.handle_sigterm)
        on_ready()
        watching = asyncio.create_task(show_endings(names, earlier, show))
        try:
            await runner.start()
        finally:
            watching.cancel()

    asyncio.run(run())


async def _add_deployment(runner: Runner, **options: Any) -> UUID:
    """SQLite refuses this if another service writes meanwhile, and Prefect's five slow retries can all be refused."""
    add = functools.partial(runner.aadd_flow, plan, entrypoint_type=EntrypointType.MODULE_PATH, **options)
    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
        for _ in range(_QUICK_TRIES):
            try:
                return await add()
            except (DeploymentApplyError, httpx.HTTPError) as error:
                response = getattr(error, "response", None) or getattr(error.__cause__, "response", None)
                if response is None or response.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                    break
            await asyncio.sleep(0.2)
    return await add()
