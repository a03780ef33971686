"""What the commands that run a flow have in common."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from fleetplan.models.errors import FleetplanError

if TYPE_CHECKING:
    from prefect.client.schemas.objects import State

    from fleetplan.flows.ending import Finished


def check_settings(scenario: Path, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The overrides with their proper types. A mistyped flag or path is refused without waiting for a server."""
    from fleetplan.tasks.ingest import settings_of

    return settings_of(scenario, overrides).model_dump(mode="json", include=set(overrides))


def result_of(state: "State[Any]") -> "Finished":
    """Raises what the flow failed with."""
    if state.is_cancelled():
        raise FleetplanError("The run was cancelled.")
    return cast("Finished", state.result())
