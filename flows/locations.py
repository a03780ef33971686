"""The paths among a flow run's parameters."""

from pathlib import Path

from fleetplan.data.store.home import default_runs_of
from fleetplan.models.errors import InputError, InputFault


def path_of(parameter: str, text: str) -> Path:
    # Prefect stores a variable that is not set just as it was written.
    if not text.strip() or text.lstrip().startswith("{{"):
        fix = "Set the variable before `prefect deploy`, or give the parameter."
        raise InputError([InputFault(f"parameter {parameter}", f"{text!r} is not a path", fix)])
    return Path(text).expanduser().absolute()


def results_folder(scenario: str, out: str | None) -> Path:
    return path_of("out", out) if out else default_runs_of(path_of("scenario", scenario))
