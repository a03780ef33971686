"""What `method = auto` picks. The evidence is in docs/benchmarks.md."""

from fleetplan.models.settings import Settings


def choose_method(settings: Settings) -> tuple[str, list[str]]:
    """The method, fam or sdm, and a note for the planner if the choice was not theirs."""
    if settings.solver != "highs":
        return "fam", [f"The single model (fam) was handed whole to the solver {settings.solver}."]
    if settings.method != "auto":
        return settings.method, []
    return "fam", [
        "Method auto picked the single model (fam), which in every benchmark found a plan sooner than station "
        "decomposition and ended about as close to its bound."
    ]
