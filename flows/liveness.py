"""Which flow runs of this FLEETPLAN_HOME are alive. Each holds a file lock, which no process outlives."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from uuid import UUID

from filelock import FileLock, Timeout
from prefect.runtime import flow_run

from fleetplan.data.store.home import home


def _marker(run: UUID | str) -> Path:
    return home() / "running" / f"{run}.run"


@contextlib.contextmanager
def marked_alive() -> Iterator[None]:
    """Around the work of a flow run. A process that is killed leaves its marker behind, unlocked."""
    marker = _marker(flow_run.get_id() or "")
    marker.parent.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(marker.with_suffix(".lock")):
            marker.touch()
            try:
                yield
            finally:
                marker.unlink(missing_ok=True)
    finally:
        forget(marker.stem)


def is_alive(run: UUID) -> bool:
    if not _marker(run).exists():
        return False
    try:
        with FileLock(_marker(run).with_suffix(".lock"), blocking=False):
            return False
    except Timeout:
        return True


def killed_runs() -> list[UUID]:
    marked = [UUID(marker.stem) for marker in (home() / "running").glob("????????-*.run")]
    return [run for run in marked if not is_alive(run) and _marker(run).exists()]


def forget(run: UUID | str) -> None:
    for suffix in (".run", ".lock"):
        with contextlib.suppress(OSError):
            _marker(run).with_suffix(suffix).unlink()
