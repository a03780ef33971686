"""The flow behind `fleetplan run` and every deployment."""

import functools
import logging
from pathlib import Path
from typing import Any

import pandas as pd
from prefect import flow
from prefect.client.schemas.objects import State

from fleetplan.data.outputs import copy_run, read_run
from fleetplan.data.store.artifacts import Store
from fleetplan.data.store.dated_runs import LATEST, add_dated_run, check_latest
from fleetplan.data.store.destination import check_destination
from fleetplan.data.store.home import default_cache, default_runs_of
from fleetplan.flows.ending import Finished, final_state
from fleetplan.flows.parameters import SettingOverrides, given
from fleetplan.flows.pipeline import Pipeline, ingest
from fleetplan.models.errors import InputError, InputFault
from fleetplan.tasks.names import STAGE_NAMES, StageName
from fleetplan.tasks.progress import say
from fleetplan.tasks.publish import publish_tables, report_files
from fleetplan.tasks.showcase import show_run


@flow(name="fleetplan", retries=0, persist_result=False)
def plan(
    scenario: str,
    out: str | None = None,
    settings: SettingOverrides | None = None,
    until: StageName = "report",
    refresh: list[StageName] | None = None,
    dated: bool = True,
) -> State[Any]:
    """Assign a fleet to every flight of a scenario.

    Args:
        scenario: The scenario's folder or workbook, as an absolute path.
        out: The folder for the results. If empty, runs/<scenario name> in FLEETPLAN_HOME.
        settings: Settings that override scenario.toml.
        until: The last stage to run.
        refresh: Stages to compute even if they are cached.
        dated: Write to a new dated folder in `out`, start from the last good plan, and move `latest`.
    """
    return final_state(lambda: _plan(scenario, out, given(settings), until, refresh or [], dated))


def _plan(
    scenario: str, out: str | None, overrides: dict[str, Any], until: StageName, refresh: list[StageName], dated: bool
) -> Finished:
    if unreached := [stage for stage in refresh if STAGE_NAMES.index(stage) > STAGE_NAMES.index(until)]:
        raise InputError(InputFault(f"refresh {stage}", f"the run stops before it, at {until}") for stage in unreached)
    path = _path("scenario", scenario)
    folder = _path("out", out) if out else default_runs_of(path)
    check_destination(folder)
    previous = _last_good_plan(folder) if dated else None
    pipeline = ingest(path, overrides, Store(default_cache()), refresh)
    pipeline.advance("unconstrain", "odfam" if until == "report" else until, start=previous)
    for stage in pipeline.skipped.keys() & {until, *refresh}:
        say(f"{stage}: skipped, as {pipeline.skipped[stage]}")
    if until == "report":
        return _report(pipeline, folder, previous, dated)
    if dated or until in pipeline.skipped:
        return Finished()
    publish_tables(pipeline.store, pipeline.produced, folder / f"until-{until}")
    return Finished(folder / f"until-{until}")


def _report(pipeline: Pipeline, folder: Path, previous: pd.DataFrame | None, dated: bool) -> Finished:
    unchanged = previous is not None and previous.equals(pipeline.results.table("solution.assignment"))
    if previous is not None and not unchanged:  # with no change to list, last night's cached report serves
        pipeline.artifacts["previous.assignment"] = pipeline.store.put(previous)
    pipeline.advance("report", "report")
    with report_files(pipeline.results, unchanged=unchanged) as files:
        outcome = read_run(files)
        show_run(outcome)  # before publishing, so that nothing can fail once `latest` has moved
        publish = functools.partial(copy_run, files, stages=pipeline.stages)
        if dated:
            return Finished(add_dated_run(folder, publish), outcome.summary)
        publish(folder)
        return Finished(folder, outcome.summary)


def _path(parameter: str, text: str) -> Path:
    # Prefect stores a variable that is not set just as it was written.
    if not text.strip() or text.lstrip().startswith("{{"):
        fix = "Set the variable before `prefect deploy`, or give the parameter."
        raise InputError([InputFault(f"parameter {parameter}", f"{text!r} is not a path", fix)])
    return Path(text).expanduser().absolute()


def _last_good_plan(runs: Path) -> pd.DataFrame | None:
    check_latest(runs)
    if not (runs / LATEST).exists():
        return None
    try:
        return read_run(runs / LATEST).tables["assignment"][["flight_id", "fleet"]]
    except InputError as error:
        say(f"Warning: starting afresh, as the last run cannot be read. {error}", logging.WARNING)
        return None
