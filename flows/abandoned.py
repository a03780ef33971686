"""Runs whose process was killed. Nothing else would ever end them, or their tasks, on the server."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import GlobalConcurrencyLimitUpdate
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter, TaskRunFilter
from prefect.client.schemas.objects import FlowRun, State
from prefect.states import Crashed

from fleetplan.flows import liveness
from fleetplan.flows.announcing import announce

_UNDER_WAY = {"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}}
_KILLED = "The run's process was killed, or its machine stopped."


def close_killed_runs() -> None:
    """Those that this FLEETPLAN_HOME started on this server."""
    if killed := liveness.killed_runs():
        with get_client(sync_client=True) as client:
            for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate({"id": {"any_": killed}})):
                _close(client, run)


def close_runs_of(deployments: Sequence[UUID]) -> None:
    """For a service that starts. One that was killed leaves its run in the one slot that the next night needs."""
    with get_client(sync_client=True) as client:
        under_way = client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate({"id": {"any_": deployments}}),
            flow_run_filter=FlowRunFilter.model_validate(_UNDER_WAY),
        )
        alive = [run for run in under_way if liveness.is_alive(run.id)]
        for run in under_way:
            if run not in alive:
                _close(client, run)
        for deployment in set(deployments) - {run.deployment_id for run in alive}:
            limit = client.read_deployment(deployment).global_concurrency_limit
            if limit and limit.active_slots:
                client.update_global_concurrency_limit(limit.name, GlobalConcurrencyLimitUpdate(active_slots=0))


def record_stop(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """The flow's hook for a crash or a cancellation. If the run's process is gone, its service or worker calls it."""
    with get_client(sync_client=True) as client:
        _close_tasks(client, flow_run)
    if state.is_crashed():
        announce(flow_run, "crashed", state.message or _KILLED)
    else:
        announce(flow_run, "cancelled", "The run was cancelled.")


def _close(client: SyncPrefectClient, run: FlowRun) -> None:
    if run.state and not run.state.is_final():
        client.set_flow_run_state(run.id, Crashed(message=_KILLED), force=True)
        announce(run, "crashed", _KILLED)
    _close_tasks(client, run)
    liveness.forget(run.id)


def _close_tasks(client: SyncPrefectClient, run: FlowRun) -> None:
    for task in client.read_task_runs(
        flow_run_filter=FlowRunFilter.model_validate({"id": {"any_": [run.id]}}),
        task_run_filter=TaskRunFilter.model_validate(_UNDER_WAY),
    ):
        client.set_task_run_state(task.id, Crashed(message="The run ended during this stage."), force=True)
