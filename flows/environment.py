"""Prefect's settings, which it reads from the environment once, on import."""

import os

from fleetplan.data.store.home import home
from fleetplan.flows.profiles import use_own_profiles
from fleetplan.models.errors import FleetplanError


def prepare_prefect() -> None:
    """Call before Prefect is imported. Whatever the user has set stays."""
    try:
        (home() / "prefect").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FleetplanError(f"{home()}: {error.strerror}. Set FLEETPLAN_HOME to a folder you can write to.") from None
    use_own_profiles(home() / "prefect")
    defaults = {
        "PREFECT_HOME": str(home() / "prefect"),
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",  # schedules are commercially sensitive
        "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_LOGGING_TO_API_BATCH_INTERVAL": "1",
    }
    if "PREFECT_SERVER_ANALYTICS_ENABLED" not in os.environ:
        defaults["DO_NOT_TRACK"] = "1"
    if not os.environ.get("FLEETPLAN_DEBUG"):
        defaults["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"  # the run's log still reaches the server
        defaults["PREFECT_LOGGING_INTERNAL_LEVEL"] = "CRITICAL"
    for name, value in defaults.items():
        os.environ.setdefault(name, value)
