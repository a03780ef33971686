"""Maintenance data that would do less than a planner might expect."""

from collections.abc import Iterator

from fleetplan.models.common.formatting import listed
from fleetplan.models.scenario import Scenario


def maintenance_warnings(scenario: Scenario) -> Iterator[str]:
    fleets, served = scenario.fleets, {fleet for own in scenario.stations["maintains"] for fleet in own}
    if not scenario.has_maintenance:
        if served:
            yield "There are bases, but no fleet has a maintenance_interval_hours, so no checks are planned."
    elif not scenario.settings.cyclic:
        yield (
            "The schedule does not repeat, so each aircraft is taken to have just been checked when its first flight "
            "leaves, and nothing is asked of it after its last."
        )
    elif len(homeless := fleets["fleet"][fleets["maintenance_interval_hours"].notna() & ~fleets["fleet"].isin(served)]):
        yield f"No station maintains {listed(homeless)}, which therefore cannot fly. Name a base in the stations table."
