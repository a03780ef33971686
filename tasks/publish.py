"""Copies results out of the store to the folder where the user wants them."""

import contextlib
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fleetplan.data.store.artifacts import Artifacts, Store
from fleetplan.tasks.stage import Inputs

_NO_CHANGE = {"flights_changed": 0, "flights_added": 0, "flights_dropped": 0}


@contextlib.contextmanager
def report_files(results: Inputs, *, unchanged: bool = False) -> Iterator[Path]:
    """The report as a temporary run folder. A cached one cannot know that its plan is `unchanged` since last night."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, file in results.members("report").items():
            Path(scratch, name).write_bytes(results.store.read_bytes(file))
        if unchanged:
            summary = Path(scratch, "summary.json")
            summary.write_text(json.dumps(json.loads(summary.read_bytes()) | {"since_previous": _NO_CHANGE}))
        yield Path(scratch)


def publish_tables(store: Store, artifacts: Artifacts, folder: Path) -> None:
    """What one stage produced, as "network.arcs.parquet" and the like, for a run that stops before the report."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        for name, file in artifacts.items():
            if not name.startswith("schedule."):  # only a copy of the scenario's tables
                Path(scratch, name + Path(file).suffix).write_bytes(store.read_bytes(file))
        for written in list(Path(scratch).iterdir()):
            written.replace(folder / written.name)
