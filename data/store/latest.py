"""`latest`, beside the dated runs: a link to the last good one, or a copy of it where links cannot be made."""

import shutil
import uuid
from pathlib import Path

from fleetplan.models.errors import InputError, InputFault

LATEST = "latest"
UNFINISHED = ".fleetplan-unfinished-"
_COPY_OF = ".fleetplan-copy-of"  # in a copy, the name of its run


def unfinished_path(runs: Path) -> Path:
    return runs / f"{UNFINISHED}{uuid.uuid4().hex}"


def check_latest(runs: Path) -> None:
    latest = runs / LATEST
    if latest.exists() and not latest.is_symlink() and not (latest / _COPY_OF).is_file():
        raise InputError([InputFault(str(latest), "is in the way of the link to the latest run", "Move or rename it.")])


def latest_name(runs: Path) -> str | None:
    """The name of the last good run's folder."""
    latest = runs / LATEST
    if latest.is_symlink():
        return latest.resolve().name
    return (latest / _COPY_OF).read_text(encoding="utf-8") if (latest / _COPY_OF).is_file() else None


def move_latest(folder: Path) -> None:
    """The caller holds the lock on the folder of runs, and clears what is left unfinished there."""
    runs = folder.parent
    latest, new, old = runs / LATEST, unfinished_path(runs), unfinished_path(runs)
    try:
        new.symlink_to(folder.name, target_is_directory=True)
    except OSError:  # Windows without the privilege, and some network shares
        shutil.copytree(folder, new)
        (new / _COPY_OF).write_text(folder.name, encoding="utf-8")
    try:
        new.replace(latest)
    except OSError:  # only a link replaces a link in one step, and not on Windows
        latest.rename(old)
        try:
            new.rename(latest)
        except BaseException:
            old.rename(latest)
            raise
