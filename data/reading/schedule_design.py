"""Whether the settings can value the flights that may be dropped or moved, and passengers who choose."""

from collections.abc import Iterator

from fleetplan.data.reading.findings import refusal
from fleetplan.models.common.formatting import counted
from fleetplan.models.scenario import Scenario


def check_cuts(scenario: Scenario) -> None:
    settings = scenario.settings
    if settings.cuts != "tight" and scenario.wants_network_revenue:
        if settings.revenue == "choice":
            raise refusal("settings", f"cuts = {settings.cuts} cannot value passenger choice", "Use cuts = tight.")
        if scenario.is_flexible:
            cause = f"cuts = {settings.cuts} cannot value flights that are optional or may be retimed"
            raise refusal("settings", cause, "Use cuts = tight, or fix the schedule.")


def design_warnings(scenario: Scenario) -> Iterator[str]:
    settings, window = scenario.settings, scenario.retime_windows
    if stuck := int(((window > 0) & (window < settings.retime_step)).sum()):
        yield f"retime_minutes is less than retime_step for {counted(stuck, 'flight')}, which therefore cannot move."
    if scenario.has_demand and not scenario.wants_network_revenue and scenario.is_flexible:
        yield (
            "Leg revenue and objective = aircraft take each flight alone, so the plan does not see the connections "
            "that it loses by dropping or moving flights. Nested, network and choice revenue count them."
        )
    earns = scenario.has_demand or scenario.economics["revenue"].count()
    if scenario.flights["optional"].any() and (settings.objective == "aircraft" or not earns):
        yield "No revenue is counted, so optional flights are dropped wherever that saves anything."
    if settings.revenue == "choice" and scenario.markets["share"].isna().all():
        yield "No market has a share, so no passenger is recaptured. Give the shares in a markets table."
