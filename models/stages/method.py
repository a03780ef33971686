"""What `method = auto` picks. The evidence is in docs/benchmarks.md."""

from fleetplan.models.common.formatting import listed
from fleetplan.models.settings import Settings

DECOMPOSITION = ("hubs", "dual_improvement", "dual_memory", "fractional_subproblem", "skip_iterations", "sdm_integer")


def choose_method(settings: Settings) -> tuple[str, list[str]]:
    """The method, fam or sdm, and a note for the planner where it is not what their settings suggest."""
    if settings.solver != "highs":
        return "fam", [f"The single model (fam) was handed whole to the solver {settings.solver}."]
    if settings.method != "auto":
        return settings.method, []
    if unused := [name for name in DECOMPOSITION if _differs(settings, name)]:
        return "fam", [
            f"Method auto picked the single model (fam), so {listed(unused)} had no effect. Set method = sdm."
        ]
    return "fam", []


def _differs(settings: Settings, name: str) -> bool:
    return bool(getattr(settings, name) != Settings.model_fields[name].default)
