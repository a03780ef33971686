"""Whether results can be written somewhere, asked before the minutes of work that produce them."""

import os
from pathlib import Path

from fleetplan.models.errors import InputError, InputFault


def check_destination(folder: Path) -> None:
    """Creates nothing, so a run that then fails leaves no trace."""
    existing = next(path for path in [folder.absolute(), *folder.absolute().parents] if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError([InputFault(str(existing), "is not a folder", "Give --out another name.")])
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError([InputFault(str(existing), "cannot be written to", "Give --out another folder.")])
