"""Copies results out of the store to the folder where the user wants them."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from fleetplan.data.outputs import copy_run
from fleetplan.data.store.artifacts import Artifacts, Store
from fleetplan.tasks.stage import Inputs

_NO_CHANGE = {"flights_changed": 0, "flights_added": 0, "flights_dropped": 0}


def publish_run(
    results: Inputs, folder: Path, stages: Sequence[Mapping[str, object]], *, unchanged: bool = False
) -> None:
    """A cached report cannot know this run's `stages`, nor that its plan is `unchanged` since the last good run."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, file in results.members("report").items():
            Path(scratch, name).write_bytes(results.store.read_bytes(file))
        if unchanged:
            summary = Path(scratch, "summary.json")
            summary.write_text(json.dumps(json.loads(summary.read_bytes()) | {"since_previous": _NO_CHANGE}))
        copy_run(Path(scratch), folder, stages=stages)


def publish_tables(store: Store, artifacts: Artifacts, folder: Path) -> None:
    """What one stage produced, as "network.arcs.parquet" and the like, for a run that stops before the report."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        for name, file in artifacts.items():
            if not name.startswith("schedule."):  # only a copy of the scenario's tables
                Path(scratch, name + Path(file).suffix).write_bytes(store.read_bytes(file))
        for written in list(Path(scratch).iterdir()):
            written.replace(folder / written.name)
