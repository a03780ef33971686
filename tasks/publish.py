"""Copies results out of the store to the folder where the user wants them."""

import contextlib
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fleetplan.data.store.artifacts import Artifacts, Store
from fleetplan.models.outcome.changes import with_causes
from fleetplan.models.outcome.record import Summary
from fleetplan.tasks.stage import Inputs


@contextlib.contextmanager
def report_files(results: Inputs, *, unchanged: Summary | None = None) -> Iterator[Path]:
    """The report as a temporary run folder. A cached one lacks `unchanged`, the facts of a night like the last."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, file in results.members("report").items():
            Path(scratch, name).write_bytes(results.store.read_bytes(file))
        if unchanged:
            summary = Path(scratch, "summary.json")
            summary.write_text(json.dumps(with_causes(json.loads(summary.read_bytes()), unchanged)))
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
