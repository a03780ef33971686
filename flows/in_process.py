"""Stages run in this process, with their results in memory: no Prefect and no cache."""

from collections.abc import Iterable

from fleetplan.data.store.memory import MemoryStore
from fleetplan.models.scenario import Scenario
from fleetplan.tasks.ingest import scenario_contents
from fleetplan.tasks.stage import Inputs, Stage


def run_in_process(scenario: Scenario, stages: Iterable[tuple[Stage, str]]) -> Inputs:
    """The results of those stages that have no reason to be skipped."""
    store = MemoryStore()
    artifacts = {name: store.put(content) for name, content in scenario_contents(scenario).items()}
    for stage, reason_to_skip in stages:
        if not reason_to_skip:
            contents = stage.compute(stage.inputs(store, artifacts, scenario.settings))
            artifacts |= {name: store.put(content) for name, content in contents.items()}
    return Inputs(store, artifacts, scenario.settings)
