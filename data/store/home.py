"""Where fleetplan keeps its own files."""

import os
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    """FLEETPLAN_HOME, or else the user's data folder."""
    return Path(os.environ.get("FLEETPLAN_HOME") or user_data_path("fleetplan")).expanduser().absolute()


def default_cache() -> str:
    return str(home() / "cache")


def default_runs() -> Path:
    """Holds a folder of dated runs for each scenario that is served with no --out."""
    return home() / "runs"


def default_runs_of(scenario: Path) -> Path:
    return default_runs() / Path(os.path.normpath(scenario.absolute())).name
