"""Whether the tables hold the money that the settings ask to optimise."""

from dataclasses import replace

from fleetplan.data.reading.findings import refusal
from fleetplan.models.common.formatting import counted
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import NETWORK_MEASURES


def settle_objective(scenario: Scenario) -> Scenario:
    """The scenario with a warning wherever less is optimised than a planner might expect."""
    settings, revenues = scenario.settings, scenario.economics["revenue"].count()
    if settings.revenue in NETWORK_MEASURES and not scenario.has_demand:
        files = [reading["source"] for reading in scenario.reading if reading["table"] == "products"]
        fix = "Add products on the flights of the horizon or a markets table, or set revenue = leg."
        raise refusal(
            files[0] if files else "settings", f"revenue = {settings.revenue} needs products, and there are none", fix
        )
    if settings.objective == "aircraft":
        return scenario
    if revenues or scenario.has_demand or scenario.economics["cost"].count():
        scenario = _with_free_flying_named(scenario)
    if scenario.has_demand:
        if revenues and scenario.wants_network_revenue:
            return _warned(
                scenario, "Revenue in the economics table counts only for leg profit. Set revenue = leg to optimise it."
            )
        return scenario
    if revenues:
        refused = scenario.economics["allowed"].eq(False).fillna(False) & scenario.economics["revenue"].isna()
        if unvalued := len(scenario.flights) * len(scenario.fleets) - revenues - int(refused.sum()):
            pairs = counted(unvalued, "pair")
            return _warned(
                scenario,
                f"There are no products, and economics has no revenue for {pairs} of flight and fleet: taken as 0.",
            )
        return scenario
    if _has_costs(scenario):
        return _warned(scenario, "There are no products and no revenue in economics, so the plan minimises cost.")
    fewest_aircraft = replace(scenario, settings=settings.model_copy(update={"objective": "aircraft"}))
    return _warned(fewest_aircraft, "There is no demand, revenue or cost, so the plan minimises the aircraft used.")


def _with_free_flying_named(scenario: Scenario) -> Scenario:
    fleets, economics = scenario.fleets, scenario.economics
    unrated = fleets["fleet"][(fleets["cost_per_block_hour"] == 0) & (fleets["cost_per_departure"] == 0)]
    fix = "Give cost_per_block_hour or cost_per_departure in the fleets table, or cost in economics."
    if economics["cost"].isna().all():
        is_free = len(unrated) == len(fleets)
        return _warned(scenario, f"No fleet has a cost of flying, so flying is free. {fix}") if is_free else scenario
    settled = economics["cost"].notna() | economics["allowed"].eq(False).fillna(False)
    if free := len(scenario.flights) * len(unrated) - int((settled & economics["fleet"].isin(unrated)).sum()):
        return _warned(scenario, f"There is no cost for {counted(free, 'pair')} of flight and fleet: taken as 0. {fix}")
    return scenario


def _has_costs(scenario: Scenario) -> bool:
    fleets, settings = scenario.fleets, scenario.settings
    per_aircraft = fleets["cost_per_aircraft"].fillna(settings.aircraft_cost)
    costs = [fleets["cost_per_block_hour"], fleets["cost_per_departure"], per_aircraft, scenario.economics["cost"]]
    return any((cost > 0).any() for cost in costs) or settings.station_penalty > 0 or settings.change_penalty > 0


def _warned(scenario: Scenario, warning: str) -> Scenario:
    return replace(scenario, warnings=(*scenario.warnings, warning))
