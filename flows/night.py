"""What a dated run does beyond a single one: it is set against the last good night, and may be held back."""

import logging
import shlex
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from fleetplan.data.outputs import copy_run, read_run
from fleetplan.data.store.dated_runs import add_dated_run
from fleetplan.data.store.latest import LATEST, check_latest
from fleetplan.data.store.run_inputs import read_inputs, write_inputs
from fleetplan.flows.ending import Finished
from fleetplan.flows.pipeline import Pipeline
from fleetplan.models.assignment import as_assignment
from fleetplan.models.errors import InputError
from fleetplan.models.outcome.changes import count_changed
from fleetplan.models.outcome.hold import reasons_to_hold
from fleetplan.models.outcome.input_changes import RunInputs, input_changes
from fleetplan.models.outcome.record import Summary
from fleetplan.tasks.keep import keep_stage
from fleetplan.tasks.progress import say
from fleetplan.tasks.publish import report_files
from fleetplan.tasks.ui_artifacts import show_run


@dataclass(frozen=True, eq=False)
class LastNight:
    summary: Summary
    plan: pd.DataFrame
    inputs: RunInputs


def last_good_night(runs: Path) -> LastNight | None:
    check_latest(runs)
    if not (runs / LATEST).exists():
        return None
    folder = (runs / LATEST).resolve()  # once, as another run may move it
    try:
        outcome = read_run(folder)
    except InputError as error:
        say(f"Warning: starting afresh, as the last run cannot be read. {error}", logging.WARNING)
        return None
    plan = as_assignment(outcome.tables["assignment"])
    return LastNight(outcome.summary, plan, read_inputs(folder, outcome))


def keep_if_as_good(pipeline: Pipeline, last: LastNight) -> None:
    """After the optimising stages, so that every later one sees the plan that will be published."""
    if count_changed(last.plan, pipeline.results.table("solution.assignment")):
        pipeline.artifacts["previous.assignment"] = pipeline.store.put(last.plan)
        pipeline.run(keep_stage())
        del pipeline.artifacts["previous.assignment"]


def publish_night(pipeline: Pipeline, runs: Path, last: LastNight | None) -> Finished:
    inputs = RunInputs.of(pipeline.results.scenario())
    unchanged = None
    if last:
        facts = _comparison(pipeline, last, inputs)
        if facts["inputs"] or not last.plan.equals(pipeline.results.table("solution.assignment")):
            pipeline.artifacts["previous.assignment"] = pipeline.store.put(last.plan)
            pipeline.artifacts["previous.facts"] = pipeline.store.put(facts)
        else:  # with no change to show, last night's cached report serves
            unchanged = facts
    pipeline.advance("report", "report")
    with report_files(pipeline.results, unchanged=unchanged) as files:
        outcome = read_run(files)
        show_run(outcome)  # before publishing, so that nothing can fail once `latest` has moved
        reasons = reasons_to_hold(last.summary, last.inputs, outcome.summary, inputs) if last else []

        def write(folder: Path) -> None:
            copy_run(files, folder, stages=pipeline.stages)
            write_inputs(folder, inputs)

        folder = add_dated_run(runs, write, reasons)
    if reasons:
        reasons.append(f"If that is right, accept it: fleetplan accept {shlex.quote(str(folder))}")
    return Finished(folder, outcome.summary, tuple(reasons))


def _comparison(pipeline: Pipeline, last: LastNight, inputs: RunInputs) -> Summary:
    kept = pipeline.results.facts("keep.facts") if "keep.facts" in pipeline.artifacts else {}
    return kept | {
        "inputs": input_changes(last.inputs, inputs),
        "inputs_complete": last.inputs.complete,
        "previous_profit": last.summary["profit"],
        "previous_objective": last.summary["settings"]["objective"],
    }
