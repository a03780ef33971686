"""The flow behind `fleetplan run` and every deployment."""

import functools
from pathlib import Path
from typing import Any, cast

from prefect import flow
from prefect.client.schemas.objects import FlowRun, State
from prefect.context import FlowRunContext

from fleetplan.data.outputs import copy_run, read_run
from fleetplan.data.store.artifacts import Store
from fleetplan.data.store.destination import check_destination
from fleetplan.data.store.home import default_cache
from fleetplan.flows.abandoned import record_stop
from fleetplan.flows.announcing import announce
from fleetplan.flows.ending import Finished, final_state
from fleetplan.flows.locations import path_of, results_folder
from fleetplan.flows.night import keep_if_as_good, last_good_night, publish_night
from fleetplan.flows.parameters import SettingOverrides, given
from fleetplan.flows.pipeline import Pipeline, ingest
from fleetplan.models.errors import InputError, InputFault
from fleetplan.tasks.names import STAGE_NAMES, StageName
from fleetplan.tasks.progress import say
from fleetplan.tasks.publish import publish_tables, report_files
from fleetplan.tasks.ui_artifacts import show_run


@flow(name="fleetplan", retries=0, persist_result=False, on_crashed=[record_stop], on_cancellation=[record_stop])
def plan(
    scenario: str,
    out: str | None = None,
    settings: SettingOverrides | None = None,
    until: StageName = "report",
    refresh: list[StageName] | None = None,
    dated: bool = True,
    notify: list[str] | None = None,
) -> State[Any]:
    """Assign a fleet to every flight of a scenario.

    Args:
        scenario: The scenario's folder or workbook, as an absolute path.
        out: The folder for the results. If empty, runs/<scenario name> in FLEETPLAN_HOME.
        settings: Settings that override scenario.toml.
        until: The last stage to run.
        refresh: Stages to compute even if they are cached.
        dated: Write to a new dated folder in `out`, start from the last good plan, and move `latest`.
        notify: Notification blocks that are told how a dated run ends, each as TYPE/NAME.
    """
    run = cast(FlowRun, cast(FlowRunContext, FlowRunContext.get()).flow_run)
    work = functools.partial(_plan, scenario, out, given(settings), until, refresh or [], dated)
    return final_state(work, functools.partial(announce, run))


def _plan(
    scenario: str, out: str | None, overrides: dict[str, Any], until: StageName, refresh: list[StageName], dated: bool
) -> Finished:
    if unreached := [stage for stage in refresh if STAGE_NAMES.index(stage) > STAGE_NAMES.index(until)]:
        raise InputError(InputFault(f"refresh {stage}", f"the run stops before it, at {until}") for stage in unreached)
    path, folder = path_of("scenario", scenario), results_folder(scenario, out)
    check_destination(folder)
    last = last_good_night(folder) if dated else None
    pipeline = ingest(path, overrides, Store(default_cache()), refresh)
    for stage in STAGE_NAMES[1 : STAGE_NAMES.index(until) + 1]:
        if last and stage == "simulate":
            keep_if_as_good(pipeline, last)
        if stage != "report":
            pipeline.advance(stage, stage, start=last.plan if last else None)
    for skipped in pipeline.skipped.keys() & {until, *refresh}:
        say(f"{skipped}: skipped, as {pipeline.skipped[skipped]}")
    if until == "report":
        return publish_night(pipeline, folder, last) if dated else _publish(pipeline, folder)
    if dated or until in pipeline.skipped:
        return Finished()
    publish_tables(pipeline.store, pipeline.produced, folder / f"until-{until}")
    return Finished(folder / f"until-{until}")


def _publish(pipeline: Pipeline, folder: Path) -> Finished:
    pipeline.advance("report", "report")
    with report_files(pipeline.results) as files:
        outcome = read_run(files)
        show_run(outcome)
        copy_run(files, folder, stages=pipeline.stages)
    return Finished(folder, outcome.summary)
