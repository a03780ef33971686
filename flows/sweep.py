"""The flow behind `fleetplan sweep`: many cases through one cache.

Files are read and written here, and only the optimisation is sent to the workers, which need nothing but the store.
"""

import logging
from pathlib import Path
from typing import Any, cast

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.context import FlowRunContext
from prefect.futures import PrefectFuture
from prefect.task_runners import ThreadPoolTaskRunner

from fleetplan.data.outputs import SweepRun, copy_run, read_run, write_sweep
from fleetplan.data.store.artifacts import Store
from fleetplan.data.store.destination import check_destination
from fleetplan.data.store.home import default_cache
from fleetplan.flows.ending import Finished, final_state
from fleetplan.flows.grid import Case, cases_of
from fleetplan.flows.parameters import SettingOverrides, given
from fleetplan.flows.pipeline import Pipeline, ingest
from fleetplan.models.errors import FleetplanError, InfeasibleError, NoPlanInTimeError, SolverError
from fleetplan.tasks.names import STAGE_NAMES
from fleetplan.tasks.progress import RunCancelledError, say
from fleetplan.tasks.publish import report_files
from fleetplan.tasks.ui_artifacts import show_table
from fleetplan.tasks.vary import vary_stage

# A case with no plan is a finding of the study, not its failure.
_NO_PLAN = (InfeasibleError, NoPlanInTimeError, SolverError)
Planned = Pipeline | FleetplanError


@flow(name="fleetplan-sweep", retries=0, persist_result=False)
def sweep(
    scenarios: list[str],
    out: str,
    vary: dict[str, list[str]],
    settings: SettingOverrides | None = None,
    cache: str | None = None,
) -> State[Any]:
    """Plan every combination of the scenarios and the varied values, and draw profit against robustness.

    Args:
        scenarios: Scenario folders or workbooks.
        out: The folder for sweep.html, sweep.csv and a folder a case.
        vary: The values to try, by setting, or demand_factor, or aircraft.FLEET.
        settings: Settings for all cases, which override scenario.toml.
        cache: A folder or fsspec URL that every worker can reach. If empty, the cache in FLEETPLAN_HOME.
    """
    paths, store = [Path(scenario).absolute() for scenario in scenarios], Store(cache or default_cache())
    return final_state(lambda: _sweep(cases_of(paths, vary, given(settings)), store, Path(out)))


def _sweep(cases: list[Case], store: Store, out: Path) -> Finished:
    check_destination(out)
    prepared = [_prepare(case, store) for case in cases]
    started = [_submit(case, pipeline) for case, pipeline in zip(cases, prepared, strict=True)]
    runs, failures = [], []
    for number, (case, job) in enumerate(zip(cases, started, strict=True), start=1):
        say(f"Case {number} of {len(cases)}: {case.label}")
        planned = _await(case, job)
        if isinstance(planned, Pipeline):
            planned.advance("report", "report")
            with report_files(planned.results) as files:
                copy_run(files, out / case.folder, stages=planned.stages)
                runs.append(SweepRun(case.label, read_run(files).summary))
        else:
            say(f"No plan: {planned}", logging.WARNING)
            runs.append(SweepRun(case.label, None, str(planned)))
            failures.append(planned)
    if len(failures) == len(cases):
        raise failures[0]
    show_table("sweep", write_sweep(out, runs), "Profit and robustness by case")
    return Finished(out)


def _prepare(case: Case, store: Store) -> Planned:
    try:
        pipeline = ingest(case.scenario, case.overrides, store)
        pipeline.advance("itineraries", "unconstrain")
        if case.demand_factor != 1 or any(case.extra_aircraft.values()):
            pipeline.run(vary_stage(case.demand_factor, case.extra_aircraft))
    except _NO_PLAN as error:
        return error
    return pipeline


@task(cache_policy=NO_CACHE, persist_result=False, task_run_name="{label}", name="case")
def _optimise(label: str, pipeline: Pipeline) -> Planned:
    try:
        pipeline.advance("network", STAGE_NAMES[-2])  # all but the report, which needs the files
    except (*_NO_PLAN, RunCancelledError) as error:
        return error
    return pipeline


def _submit(case: Case, prepared: Planned) -> Planned | PrefectFuture[Planned]:
    """With no cluster a case waits its turn on this thread: one case can use every core, and Ctrl-C must reach it."""
    runner = cast(FlowRunContext, FlowRunContext.get()).task_runner
    if isinstance(prepared, FleetplanError) or isinstance(runner, ThreadPoolTaskRunner):
        return prepared
    return _optimise.submit(case.label, prepared)


def _await(case: Case, job: Planned | PrefectFuture[Planned]) -> Planned:
    if isinstance(job, Pipeline):
        job = _optimise(case.label, job)
    planned = job.result() if isinstance(job, PrefectFuture) else job
    if isinstance(planned, RunCancelledError):
        raise planned
    return planned
