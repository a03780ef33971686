"""Airline fleet assignment with station purity, network revenue and a proven gap.

    scenario = fleetplan.load("my-airline", settings={"purity": "moderate"})
    result = fleetplan.plan(scenario, out="results")
    print(result.profit, result.gap)

The names in `__all__` are the whole Python API, and programs that use them keep working in later releases.
Every submodule is private and may change. Nothing here loads Prefect or needs a server.
"""

from fleetplan._api import evaluate, load, open_run, plan
from fleetplan._results import Result, Scenario
from fleetplan.data.store.compiled_cache import ensure_compiled_cache as _ensure_compiled_cache
from fleetplan.models.errors import (
    FleetplanError,
    InfeasibleError,
    InputError,
    InputFault,
    NoPlanInTimeError,
    SolverError,
)
from fleetplan.models.settings import Settings

__version__ = "0.2.0"

__all__ = [
    "FleetplanError",
    "InfeasibleError",
    "InputError",
    "InputFault",
    "NoPlanInTimeError",
    "Result",
    "Scenario",
    "Settings",
    "SolverError",
    "__version__",
    "evaluate",
    "load",
    "open_run",
    "plan",
]

_ensure_compiled_cache()  # here, so that it comes before every compiled function
