"""The `report` stage: the plan checked, valued and written as the files of a run."""

import dataclasses
import functools
import tempfile
from pathlib import Path

from fleetplan.models.outcome import Outcome, evaluate_plan, with_simulation, with_stage_tables
from fleetplan.models.outcome.changes import with_causes
from fleetplan.models.outcome.stage_tables import with_modelled_demand
from fleetplan.models.scenario import Scenario
from fleetplan.models.solution import Solution
from fleetplan.tasks.ingest import check_unchanged, unused_sources
from fleetplan.tasks.stage import Contents, Inputs, Stage


def with_demand_results(outcome: Outcome, results: Inputs) -> Outcome:
    """What the stages that complete the products add to a result."""
    if "itineraries.facts" in results.artifacts:
        products, unserved = results.table("scenario.products"), results.table("itineraries.unserved_markets")
        return with_modelled_demand(outcome, products, unserved, results.facts("itineraries.facts"))
    return with_stage_tables(outcome, demand_estimates=results.optional_table("demand.estimates"))


def outcome_of(scenario: Scenario, results: Inputs) -> Outcome:
    """The checked plan's figures and tables, with all that the other stages add to them."""
    solution = results.record("solution", Solution)
    outcome = with_stage_tables(
        evaluate_plan(scenario, solution.assignment, solution, results.optional_table("previous.assignment")),
        islands=results.table("network.islands"),
        hubs=results.table("hubs.stations"),
        hub_trade_off=results.table("hubs.trade_off"),
    )
    outcome = with_demand_results(outcome, results)
    if "simulation.facts" in results.artifacts:
        outcome = with_simulation(outcome, results.facts("simulation.facts"))
    if "previous.facts" in results.artifacts:
        outcome = dataclasses.replace(outcome, summary=with_causes(outcome.summary, results.facts("previous.facts")))
    return outcome


def _report(path: Path, digests: list[tuple[str, str]], inputs: Inputs) -> Contents:
    from fleetplan.data.outputs import write_run
    from fleetplan.data.ssim.write_back import refleeted_ssim

    facts = inputs.facts("reading.facts")
    scenario = dataclasses.replace(
        inputs.scenario(), warnings=tuple(facts["warnings"]), reading=(*facts["reading"], *unused_sources(path))
    )
    outcome = outcome_of(scenario, inputs)
    ssim = refleeted_ssim(path, scenario, outcome.tables["assignment"], outcome.tables.get("routing"))
    if ssim is not None:
        check_unchanged(path, digests)
    with tempfile.TemporaryDirectory() as scratch:
        write_run(Path(scratch), scenario, outcome, ssim=ssim, name=path.name)
        return {f"report.{file.name}": file.read_bytes() for file in sorted(Path(scratch).glob("[!.]*"))}


def report_stage(path: Path, digests: list[tuple[str, str]]) -> Stage:
    return Stage(
        "report",
        functools.partial(_report, path, digests),
        reads=(
            "scenario",
            "reading",
            "itineraries",
            "demand",
            "network.islands",
            "hubs",
            "solution",
            "simulation",
            "previous",
        ),
        also_depends_on={"files": digests, "title": path.name, "unused": unused_sources(path)},
    )
