"""Runs a stage as a Prefect task, or finds its result in the store.

Prefect's own result cache is not used: it would not notice that a Parquet file behind a hit is gone or cut short.
"""

from dataclasses import dataclass, replace
from typing import Any, cast

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.states import Completed, Failed

from fleetplan.data.store.artifacts import Artifacts, Store
from fleetplan.models.errors import FleetplanError
from fleetplan.tasks.progress import live_progress
from fleetplan.tasks.stage import Inputs, Stage

CACHED = "Cached"


@dataclass(frozen=True)
class StageResult:
    artifacts: Artifacts
    cached: bool


@task(cache_policy=NO_CACHE, persist_result=False, retries=0)
def _stage_task(stage: Stage, inputs: Inputs, store: Store, refresh: bool) -> State[Any]:
    key = stage.cache_key(inputs)
    try:
        if not refresh and (remembered := store.recall(key)):
            return Completed(name=CACHED, data=remembered)
        artifacts = {name: store.put(content) for name, content in stage.compute(inputs).items()}
    except FleetplanError as error:
        return Failed(message=str(error), data=error)  # raised, it would be logged with a traceback
    store.remember(key, artifacts)
    return Completed(data=artifacts)


def run_stage(stage: Stage, inputs: Inputs, store: Store, *, refresh: bool) -> StageResult:
    """Raises whatever made the stage fail. Only a stage that finished is remembered."""
    named = _stage_task.with_options(name=stage.name, task_run_name=stage.name)
    state = named(stage, replace(inputs, watch=live_progress), store, refresh, return_state=True)
    return StageResult(cast(Artifacts, state.result()), cached=state.name == CACHED)
