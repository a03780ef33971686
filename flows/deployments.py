"""The deployments that `fleetplan serve` serves. prefect.yaml gives the same ones to a work pool."""

import asyncio
import signal
from collections.abc import Callable
from typing import Any
from uuid import UUID

from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas.actions import GlobalConcurrencyLimitUpdate
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.runner import Runner
from prefect.schedules import Schedule
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from fleetplan.flows.plan import plan
from fleetplan.tasks.names import STAGE_NAMES

NIGHTLY = "nightly"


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


def serve(parameters: dict[str, Any], schedule: Schedule, on_ready: Callable[[], None]) -> None:
    """Serve the deployments until Ctrl-C or SIGTERM, which cancel the runs under way."""
    asyncio.run(_serve(parameters, schedule, on_ready))


async def _serve(parameters: dict[str, Any], schedule: Schedule, on_ready: Callable[[], None]) -> None:
    runner = Runner(name="fleetplan", query_seconds=1, prefetch_seconds=0)
    deployments = [
        await runner.aadd_flow(
            plan,
            name=name,
            schedule=schedule if name == NIGHTLY else None,
            entrypoint_type=EntrypointType.MODULE_PATH,
            **options | {"parameters": parameters | options["parameters"]},
        )
        for name, options in deployment_options().items()
    ]
    async with get_client() as client:
        await _clear_abandoned_runs(client, deployments)
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    on_ready()
    await runner.start()


async def _clear_abandoned_runs(client: PrefectClient, deployments: list[UUID]) -> None:
    """A service that was killed leaves its run "Running", in the one slot that the next night needs."""
    abandoned = await client.read_flow_runs(
        deployment_filter=DeploymentFilter.model_validate({"id": {"any_": deployments}}),
        flow_run_filter=FlowRunFilter.model_validate(
            {"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}}
        ),
    )
    for run in abandoned:
        await client.set_flow_run_state(run.id, Crashed(message="The service stopped during this run."), force=True)
    for deployment in deployments:
        limit = (await client.read_deployment(deployment)).global_concurrency_limit
        if limit and limit.active_slots:
            await client.update_global_concurrency_limit(limit.name, GlobalConcurrencyLimitUpdate(active_slots=0))
