"""The flights that a plan drops or moves, and what that gains over the schedule as it stands."""

from fleetplan.models.outcome.record import Summary
from fleetplan.models.outcome.valuation import Valuation
from fleetplan.models.solution import Solution
from fleetplan.models.verify import check_plan


def schedule_design_summary(plan: Valuation, solution: Solution | None) -> Summary | None:
    scenario, flights = plan.scenario, plan.flights
    if not scenario.is_flexible and not flights["shift_minutes"].any():
        return None
    fixed_profit = gain = saved = None
    if solution and solution.fixed_profit is not None:
        fixed = check_plan(scenario, solution.fixed_assignment)
        fixed_profit, gain = solution.fixed_profit, plan.profit - solution.fixed_profit
        saved = sum(fixed.aircraft_used.values()) - sum(plan.verdict.aircraft_used.values())
    return {
        "flights_optional": int(scenario.flights["optional"].sum()),
        "flights_dropped": int((flights["fleet"] == "").sum()),
        "flights_movable": int((scenario.retime_windows >= scenario.settings.retime_step).sum()),
        "flights_moved": int((flights["shift_minutes"] != 0).sum()),
        "products_closed": int(plan.closed.sum()),
        "demand_closed": float(scenario.products["demand_mean"][plan.closed].sum()),
        "fixed_profit": fixed_profit,
        "gain": gain,
        "aircraft_saved": saved,
    }
