"""What the commands that run a flow have in common."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fleetplan.models.errors import FleetplanError

if TYPE_CHECKING:
    from prefect.client.schemas.objects import State


def check_settings(scenario: Path, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The overrides with their proper types. A mistyped flag or path is refused without waiting for a server."""
    from fleetplan.tasks.ingest import settings_of

    return settings_of(scenario, overrides).model_dump(mode="json", include=set(overrides))


def folder_of(state: "State[Any]") -> Path | None:
    """Where a flow put its results. Raises what it failed with."""
    if state.is_cancelled():
        raise FleetplanError("The run was cancelled.")
    folder = state.result()
    return folder if isinstance(folder, Path) else None
