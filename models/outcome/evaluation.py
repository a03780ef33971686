"""Check a plan, value it and lay out the result."""

import pandas as pd

from fleetplan.models.network.purity import UNLIMITED_OPERATIONS
from fleetplan.models.outcome import changes
from fleetplan.models.outcome.audit import audited_bound
from fleetplan.models.outcome.fleet_use import fleet_use
from fleetplan.models.outcome.maintenance import maintenance_results, routing_of, with_faults
from fleetplan.models.outcome.recapture import recapture_by_market
from fleetplan.models.outcome.record import FORMAT_VERSION, Outcome, Summary
from fleetplan.models.outcome.schedule_design import schedule_design_summary
from fleetplan.models.outcome.seat_control import seat_control
from fleetplan.models.outcome.station_use import purity_summary, station_fleets, station_purity
from fleetplan.models.outcome.valuation import Valuation, value_plan
from fleetplan.models.revenue.confirmation import width_warnings
from fleetplan.models.revenue.demand import Demand, build_demand
from fleetplan.models.routing.rotations import build_rotations
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import chosen_revenue
from fleetplan.models.solution import Solution, relative_gap

GAP_ROUNDING = 1e-9


def evaluate_plan(
    scenario: Scenario,
    assignment: pd.DataFrame,
    solution: Solution | None = None,
    previous: pd.DataFrame | None = None,
    routing: pd.DataFrame | None = None,
) -> Outcome:
    """Everything that is reported about `assignment`.

    With the `solution` that it came from, any disagreement with the checker raises SolverError. Without, the plan
    is someone else's: its broken rules are listed, and it is still valued. `previous` is the last run's assignment.
    Someone else's plan is routed here, unless it comes with its `routing`.
    """
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    faults: list[str] = []
    if solution and scenario.has_maintenance:
        routing = solution.routing
    elif routing is None:
        routing, faults = routing_of(scenario, assignment)
    plan = with_faults(value_plan(scenario, demand, assignment, routing=routing), faults)
    routing = None if plan.verdict.faults else routing
    bound = audited_bound(plan, solution) if solution else None
    current = changes.value_current_plan(plan, demand)

    summary = _summary(plan, solution, bound) | {"warnings": [*scenario.warnings, *_cautions(plan, current)]}
    tables = {
        "assignment": plan.flights,
        "rotations": build_rotations(scenario, assignment, routing),
        "fleet_use": fleet_use(plan, current, solution.aircraft_values if solution else None),
        "station_fleets": station_fleets(plan, current),
        "station_purity": station_purity(plan, current),
        **_seat_control(plan, demand),
        **_iteration_logs(solution),
    }
    if routing is not None:
        summary["maintenance"], more = maintenance_results(plan, routing, solution)
        tables |= more
    if "choice" in plan.sales_by_measure:
        tables["recapture"] = recapture_by_market(plan, demand)
        summary["recapture"] = tables["recapture"][["spill", "recaptured", "recaptured_revenue"]].sum().to_dict()
    if current:
        tables["changes"] = changes.changed_flights(plan, current)
        summary["current_plan"] = changes.current_plan_summary(plan, current, tables["changes"])
    if previous is not None:
        tables["changes_since_previous"] = changes.changes_since(previous, plan)
        summary["since_previous"] = changes.since_previous_summary(tables["changes_since_previous"])
    return Outcome(summary, tables)


def _summary(plan: Valuation, solution: Solution | None, bound: float | None) -> Summary:
    scenario, fleets = plan.scenario, plan.scenario.fleets
    gap = relative_gap(plan.profit, bound)
    proven = gap is not None and gap <= scenario.settings.gap + GAP_ROUNDING
    return {
        "format_version": FORMAT_VERSION,
        "status": "infeasible" if plan.verdict.faults else "optimal" if proven else "feasible",
        "profit": plan.profit,
        "bound": bound,
        "gap": gap,
        **plan.totals(),
        "aircraft_owned": dict(zip(fleets["fleet"], fleets["aircraft"].tolist(), strict=True)),
        "flights": len(scenario.flights),
        "products": len(scenario.products),
        "purity": purity_summary(plan),
        "method": solution.method if solution else None,
        "seconds": float(solution.seconds) if solution else None,
        "notes": list(solution.notes) if solution else [],
        "current_plan": None,
        "since_previous": None,
        "schedule_design": schedule_design_summary(plan, solution),
        "maintenance": None,
        "recapture": None,
        "itineraries": None,
        "demand_estimates": None,
        "simulation": None,
        "reading": list(scenario.reading),
        "settings": _resolved_settings(scenario),
        "stages": [],
    }


def _resolved_settings(scenario: Scenario) -> Summary:
    settings = scenario.settings
    revenue = chosen_revenue(settings, has_products=not scenario.products.empty)
    resolved = settings.model_dump(mode="json") | {"revenue": revenue}
    if settings.unlimited_operations is None:
        resolved["unlimited_operations"] = UNLIMITED_OPERATIONS[settings.horizon]
    return resolved


def _cautions(plan: Valuation, current: Valuation | None) -> list[str]:
    """What would make a reader misjudge the figures."""
    cautions = width_warnings(plan.sales) if plan.sales else []
    if unflown := int(((plan.flights["fleet"] == "") & ~plan.scenario.flights["optional"].to_numpy()).sum()):
        cautions.append(f"Flights with no known fleet ({unflown:,}) are valued as not flown.")
    if current is None:
        return cautions
    if blank := int((plan.flights["current_fleet"] == "").sum()):
        cautions.append(
            f"Flights with no current_fleet ({blank:,}) keep this plan's fleet when the current plan is checked and "
            "valued."
        )
    broken = len(current.verdict.faults)
    if broken and current.verdict.faults != plan.verdict.faults:
        cautions.append(
            f"The current plan breaks {broken:,} of the rules. It is valued as if it could be flown, so it may seem "
            "to earn more than any plan that can."
        )
    return cautions


def _seat_control(plan: Valuation, demand: Demand) -> dict[str, pd.DataFrame]:
    if plan.sales is None:
        return {}
    flights, model = plan.flights[["flight_id", "fleet", "seats"]], list(plan.models.values())[-1]
    model = model.closing(plan.closed) if plan.closed.any() else model
    return seat_control(plan.scenario.products, flights, demand, model, plan.sales)


def _iteration_logs(solution: Solution | None) -> dict[str, pd.DataFrame]:
    if solution is None:
        return {}
    logs = {
        "progress": solution.progress,
        "sdm_iterations": solution.sdm_iterations,
        "odfam_iterations": solution.odfam_iterations,
    }
    return {name: log for name, log in logs.items() if not log.empty}
