"""Put a set of files into a folder so that a failure leaves what was there before whole."""

import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from fleetplan.data.outputs.schemas import SUMMARY_FILE
from fleetplan.models.errors import FleetplanError

LOCK_FILE = ".fleetplan.lock"
SCRATCH_FOLDER = ".fleetplan-writing"


@contextmanager
def publishing(folder: Path, superseded: Callable[[Path], Iterable[str]] = lambda _: ()) -> Iterator[Path]:
    """Yield an empty folder to write into. On success its files move into `folder`, and the `superseded` ones go."""
    scratch = folder / SCRATCH_FOLDER
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / LOCK_FILE):
            shutil.rmtree(scratch, ignore_errors=True)  # left by a run that was killed
            try:
                (scratch / "new").mkdir(parents=True)
                yield scratch / "new"
                _swap(folder, scratch, set(superseded(folder)))
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise FleetplanError(f"The results cannot be written to {folder}: {error}") from error


def _swap(folder: Path, scratch: Path, superseded: set[str]) -> None:
    """The summary is the first file out and the last one in, so a folder that has one holds a single whole run."""
    new = {path.name for path in (scratch / "new").iterdir()}
    # A lone file replaces its predecessor in one step, so that no reader ever finds it missing.
    old = {name for name in new | superseded if (folder / name).is_file()} if len(new | superseded) > 1 else set()
    moves = [(folder / name, scratch / name) for name in sorted(old, key=lambda name: name != SUMMARY_FILE)]
    moves += [(scratch / "new" / name, folder / name) for name in sorted(new, key=lambda name: name == SUMMARY_FILE)]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
