"""A folder of nightly runs, each under its own date and time. One that is held back does not become `latest`."""

import contextlib
import datetime
import itertools
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from filelock import FileLock

from fleetplan.data.store.latest import LATEST, UNFINISHED, check_latest, latest_name, move_latest, unfinished_path
from fleetplan.models.errors import InputError, InputFault

HELD_FILE = "held.txt"
_DATED = re.compile(r"\d{4}-\d\d-\d\dT\d{6}Z(-\d+)?")


@contextlib.contextmanager
def changing(runs: Path) -> Iterator[None]:
    """One process at a time. What is unfinished at the end is cleared, with what a killed run left behind."""
    runs.mkdir(parents=True, exist_ok=True)
    with FileLock(runs / ".fleetplan.lock"):
        try:
            yield
        finally:
            for leftover in runs.glob(f"{UNFINISHED}*"):
                if leftover.is_dir() and not leftover.is_symlink():
                    shutil.rmtree(leftover)
                else:
                    leftover.unlink()


def add_dated_run(runs: Path, write: Callable[[Path], None], held_for: Sequence[str] = ()) -> Path:
    """Have `write` fill a new folder. Once complete it gets its date, and `latest` unless there are reasons to hold."""
    with changing(runs):
        check_latest(runs)
        unfinished = unfinished_path(runs)
        write(unfinished)
        if held_for:
            (unfinished / HELD_FILE).write_text("".join(f"{reason}\n" for reason in held_for), encoding="utf-8")
        folder = unfinished.rename(_unused_name(runs))
        if not held_for:
            move_latest(folder)
    return folder


def dated_runs(runs: Path) -> list[Path]:
    """The runs that `add_dated_run` made, oldest first."""
    found = (folder for folder in runs.iterdir() if _DATED.fullmatch(folder.name) and not folder.is_symlink())
    return sorted(folder for folder in found if (folder / "summary.json").is_file())


def held_run(given: Path) -> Path:
    """`given` if it is a held run. If it is a folder of runs, the newest, provided that it is held."""
    if _DATED.fullmatch(given.name):
        candidates = [given]
    else:
        candidates = [folder for folder in dated_runs(given)[-1:] if folder.name != latest_name(given)]
    if not candidates or not (candidates[0] / HELD_FILE).is_file():
        raise InputError([InputFault(str(given), "has no held night to accept", "Give the folder of a held night.")])
    return candidates[0]


def accept_run(folder: Path) -> None:
    with changing(folder.parent):
        check_latest(folder.parent)
        move_latest(folder)
        for run in (folder, folder.parent / LATEST):  # `latest` may be a copy
            (run / HELD_FILE).unlink(missing_ok=True)


def _unused_name(runs: Path) -> Path:
    now = f"{datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H%M%SZ}"
    names = itertools.chain([now], (f"{now}-{count:02d}" for count in itertools.count(2)))
    return next(runs / name for name in names if not (runs / name).exists())
