"""A folder of nightly runs, each under its own date and time, and the link `latest` to the last good one."""

import datetime
import itertools
import re
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from fleetplan.models.errors import InputError, InputFault

LATEST = "latest"
_DATED = re.compile(r"\d{4}-\d\d-\d\dT\d{6}Z(-\d+)?")
_UNFINISHED = ".fleetplan-unfinished-"


def check_latest(runs: Path) -> None:
    latest = runs / LATEST
    if latest.exists() and not latest.is_symlink():
        raise InputError([InputFault(str(latest), "is in the way of the link to the latest run", "Move or rename it.")])


def add_dated_run(runs: Path, write: Callable[[Path], None]) -> Path:
    """Have `write` fill a new folder. It gets its date, and `latest` moves to it, only once it is complete."""
    runs.mkdir(parents=True, exist_ok=True)
    with FileLock(runs / ".fleetplan.lock"):
        check_latest(runs)
        unfinished = runs / f"{_UNFINISHED}{uuid.uuid4().hex}"
        try:
            write(unfinished)
            folder = unfinished.rename(_unused_name(runs))
            unfinished.symlink_to(folder.name, target_is_directory=True)
            unfinished.replace(runs / LATEST)
        finally:
            _clear_unfinished(runs)
    return folder


def dated_runs(runs: Path) -> list[Path]:
    """The runs that `add_dated_run` made, oldest first."""
    found = (folder for folder in runs.iterdir() if _DATED.fullmatch(folder.name) and not folder.is_symlink())
    return sorted(folder for folder in found if (folder / "summary.json").is_file())


def _unused_name(runs: Path) -> Path:
    now = f"{datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H%M%SZ}"
    names = itertools.chain([now], (f"{now}-{count:02d}" for count in itertools.count(2)))
    return next(runs / name for name in names if not (runs / name).exists())


def _clear_unfinished(runs: Path) -> None:
    """Also clears what a killed run left behind."""
    for leftover in runs.glob(f"{_UNFINISHED}*"):
        if leftover.is_symlink():
            leftover.unlink()
        else:
            shutil.rmtree(leftover)
