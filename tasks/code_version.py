"""A fingerprint of the code that a stage runs, so that no result outlives the code that made it."""

import functools
import importlib.metadata
from pathlib import Path

import fleetplan.data
import fleetplan.models
import fleetplan.tasks
from fleetplan.data.store.artifacts import digest

_LIBRARIES = (
    "airportsdata",
    "highspy",
    "numba",
    "jinja2",
    "numpy",
    "openpyxl",
    "pandas",
    "pyarrow",
    "pyomo",
    "scipy",
    "tzdata",
    "xlsxwriter",
)
_REPORT_ONLY = ("data/outputs/", "models/outcome/")  # a new look for the report should not cost a new solve


@functools.cache
def _sources() -> dict[str, str]:
    folders = [Path(package.__path__[0]) for package in (fleetplan.data, fleetplan.models, fleetplan.tasks)]
    return {
        file.relative_to(folder.parent).as_posix(): digest(file.read_bytes())
        for folder in folders
        for file in sorted(folder.rglob("*"))
        if file.is_file() and (file.suffix == ".py" or "templates" in file.relative_to(folder).parts)
    }


@functools.cache
def _libraries() -> dict[str, str]:
    return {library: importlib.metadata.version(library) for library in _LIBRARIES}


def code_version(stage: str) -> str:
    sources = {
        file: content for file, content in _sources().items() if stage == "report" or not file.startswith(_REPORT_ONLY)
    }
    return digest(repr((sources, _libraries())).encode())
