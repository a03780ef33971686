"""The `report` stage: the plan checked, valued and written as the files of a run."""

import dataclasses
import functools
import tempfile
from pathlib import Path

from fleetplan.models.solution import Solution
from fleetplan.tasks.ingest import check_unchanged, unused_sources
from fleetplan.tasks.stage import Contents, Inputs, Stage


def _report(path: Path, digests: list[tuple[str, str]], inputs: Inputs) -> Contents:
    from fleetplan.data.outputs import write_run
    from fleetplan.data.ssim.write_back import refleeted_ssim
    from fleetplan.models.outcome import appraise, with_simulation, with_stage_tables
    from fleetplan.models.outcome.changes import with_causes

    facts = inputs.facts("reading.facts")
    scenario = dataclasses.replace(
        inputs.scenario(), warnings=tuple(facts["warnings"]), reading=(*facts["reading"], *unused_sources(path))
    )
    solution = inputs.record("solution", Solution)
    outcome = with_stage_tables(
        appraise(scenario, solution.assignment, solution, inputs.optional_table("previous.assignment")),
        islands=inputs.table("network.islands"),
        hubs=inputs.table("hubs.stations"),
        hub_trade_off=inputs.table("hubs.trade_off"),
        demand_estimates=inputs.optional_table("demand.estimates"),
    )
    if "simulation.facts" in inputs.artifacts:
        outcome = with_simulation(outcome, inputs.facts("simulation.facts"))
    if "previous.facts" in inputs.artifacts:
        outcome = dataclasses.replace(outcome, summary=with_causes(outcome.summary, inputs.facts("previous.facts")))
    ssim = refleeted_ssim(path, scenario, solution.assignment)
    if ssim is not None:
        check_unchanged(path, digests)
    with tempfile.TemporaryDirectory() as scratch:
        write_run(Path(scratch), scenario, outcome, ssim=ssim, name=path.name)
        return {f"report.{file.name}": file.read_bytes() for file in sorted(Path(scratch).glob("[!.]*"))}


def report_stage(path: Path, digests: list[tuple[str, str]]) -> Stage:
    return Stage(
        "report",
        functools.partial(_report, path, digests),
        reads=("scenario", "reading", "demand", "network.islands", "hubs", "solution", "simulation", "previous"),
        also_depends_on={"files": digests, "title": path.name, "unused": unused_sources(path)},
    )
