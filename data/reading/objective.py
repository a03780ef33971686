"""Whether the tables hold the money that the settings ask to optimise."""

from dataclasses import replace

from fleetplan.data.reading.findings import refusal
from fleetplan.models.phrases import counted
from fleetplan.models.scenario import Scenario


def settle_objective(scenario: Scenario) -> Scenario:
    """The scenario with a warning wherever less is optimised than a planner might expect."""
    settings, revenues = scenario.settings, scenario.economics["revenue"].count()
    if settings.revenue == "network" and scenario.products.empty:
        fix = "Add a products table, or set revenue = leg."
        raise refusal("settings", "revenue = network needs products, and there are none", fix)
    if settings.objective == "aircraft":
        return scenario
    if not scenario.products.empty:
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


def _has_costs(scenario: Scenario) -> bool:
    fleets, settings = scenario.fleets, scenario.settings
    per_aircraft = fleets["cost_per_aircraft"].fillna(settings.aircraft_cost)
    costs = [fleets["cost_per_block_hour"], fleets["cost_per_departure"], per_aircraft, scenario.economics["cost"]]
    return any((cost > 0).any() for cost in costs) or settings.station_penalty > 0 or settings.change_penalty > 0


def _warned(scenario: Scenario, warning: str) -> Scenario:
    return replace(scenario, warnings=(*scenario.warnings, warning))
