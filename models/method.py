"""What `method = auto` picks. The evidence is in docs/benchmarks.md."""

import numpy as np

from fleetplan.models.problem import Problem
from fleetplan.models.settings import Settings


def choose_method(settings: Settings, problem: Problem) -> tuple[str, list[str]]:
    """ "fam" or "sdm", and a note for the planner if the choice was not theirs."""
    if settings.solver != "highs":
        return "fam", [f"The single model (fam) was handed whole to the solver {settings.solver}."]
    if settings.method != "auto":
        return settings.method, []
    if (np.isfinite(problem.limit) & (problem.limit > 1)).any():
        return "sdm", [
            "Method auto picked station decomposition (sdm): where a station may see two types or more, "
            "it proves a tighter bound than the single model."
        ]
    return "fam", [
        "Method auto picked the single model (fam): no station has a limit of two types or more, "
        "which is where station decomposition pays."
    ]
