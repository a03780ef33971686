"""What one scenario has gathered on its way through the stages, each of which runs as a cached task."""

import logging
import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from fleetplan.data.reading.account import unused_lines
from fleetplan.data.reading.schedule_design import check_cuts
from fleetplan.data.store.artifacts import Artifacts, Store
from fleetplan.flows.order import planning_stages
from fleetplan.models.scenario import has_demand
from fleetplan.models.settings import Settings, chosen_revenue
from fleetplan.tasks.caching import run_stage
from fleetplan.tasks.ingest import ingest_stage, settings_of, source_digests, unused_sources
from fleetplan.tasks.names import STAGE_NAMES, StageName
from fleetplan.tasks.progress import say
from fleetplan.tasks.report import report_stage
from fleetplan.tasks.stage import Inputs, Stage


@dataclass
class Pipeline:
    path: Path
    digests: list[tuple[str, str]]
    store: Store
    settings: Settings
    refresh: Collection[str] = ()
    artifacts: Artifacts = field(default_factory=dict)  # a later stage's replace an earlier one's of the same name
    produced: Artifacts = field(default_factory=dict)  # by the last stage that ran
    rows: dict[str, int] = field(default_factory=dict)  # of each table of the scenario
    stages: list[dict[str, Any]] = field(default_factory=list)  # for summary.json
    skipped: dict[str, str] = field(default_factory=dict)  # why, by stage

    @property
    def results(self) -> Inputs:
        return Inputs(self.store, self.artifacts, self.settings)

    def run(self, stage: Stage) -> None:
        started = time.perf_counter()
        inputs = stage.inputs(self.store, self.artifacts, self.settings)
        result = run_stage(stage, inputs, self.store, refresh=stage.name in self.refresh)
        seconds = round(time.perf_counter() - started, 3)
        self.produced = result.artifacts
        self.artifacts |= result.artifacts
        self.stages.append({"name": stage.name, "cached": result.cached, "seconds": seconds})
        say(f"{stage.name}: cached" if result.cached else f"{stage.name}: done in {seconds:.1f} s")

    def advance(self, first: StageName, last: StageName, start: pd.DataFrame | None = None) -> None:
        """Run the stages from `first` to `last` that have something to do. `start` is a hint to the solver."""
        wanted = STAGE_NAMES[STAGE_NAMES.index(first) : STAGE_NAMES.index(last) + 1]
        stages = [*planning_stages(self.settings, self.rows, start), (report_stage(self.path, self.digests), "")]
        for stage, reason_to_skip in stages:
            if stage.name in wanted and not reason_to_skip:
                self.run(stage)
            elif stage.name in wanted:
                self.skipped[stage.name] = reason_to_skip


def ingest(path: Path, overrides: Mapping[str, object], store: Store, refresh: Collection[str] = ()) -> Pipeline:
    """Begin a pipeline with its first stage, which decides what the others have to do."""
    settings = settings_of(path, overrides)
    pipeline = Pipeline(path, source_digests(path), store, settings, refresh)
    pipeline.run(ingest_stage(path, pipeline.digests))
    facts = pipeline.results.facts("reading.facts")
    pipeline.rows = facts["rows"]
    # Spelt out, so that naming the default revenue finds the same cache entries as leaving it unsaid.
    revenue = chosen_revenue(settings, has_products=has_demand(pipeline.rows))
    pipeline.settings = Settings.model_validate({**vars(settings), "revenue": revenue, **facts["settings"]})
    if settings.cuts != "tight":  # which reading does not depend on, and so has not seen
        check_cuts(pipeline.results.scenario())
    for line in unused_lines([*facts["reading"], *unused_sources(path)]):
        say(line)
    for warning in facts["warnings"]:
        say(f"Warning: {warning}", logging.WARNING)
    return pipeline
