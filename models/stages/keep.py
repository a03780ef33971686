"""Last night's plan against tonight's: what it earns on tonight's data, and whether it should stay."""

from dataclasses import replace

import pandas as pd

from fleetplan.models.common.clock import Clock
from fleetplan.models.common.formatting import counted
from fleetplan.models.network.time_space import Network
from fleetplan.models.outcome.changes import carried_over, count_changed
from fleetplan.models.outcome.maintenance import routing_of, with_faults
from fleetplan.models.outcome.record import Summary
from fleetplan.models.outcome.valuation import Valuation, value_plan
from fleetplan.models.revenue.demand import Demand, build_demand
from fleetplan.models.scenario import Scenario
from fleetplan.models.solution import Solution
from fleetplan.models.stages.nearest_plan import nearest_legal_plan
from fleetplan.models.stages.parameters import TIME

USUAL_GAIN_SHARE = 0.001  # of the average flight's revenue: at most this share of revenue is ever given up


def keep_or_replace(
    scenario: Scenario, network: Network, solution: Solution, previous: pd.DataFrame
) -> tuple[Solution, Summary]:
    """The solution to publish, with tonight's bound whichever plan it has, and the figures behind the choice."""
    clock = Clock.start(0, already_spent=solution.seconds)
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    new = value_plan(
        scenario, demand, solution.assignment, routing=solution.routing if scenario.has_maintenance else None
    )
    plan = carried_over(previous, solution.assignment)
    old, routing = _valued(new, demand, plan)
    nearest = old
    is_off_step = (plan["shift_minutes"] % scenario.settings.retime_step).any()  # the bound does not cover such a plan
    if old.verdict.faults or is_off_step:
        seconds = max(TIME.repair * scenario.settings.time_limit, TIME.least_repair_seconds)
        plan = nearest_legal_plan(scenario, network, previous, solution.assignment, seconds)
        nearest, routing = _valued(new, demand, plan)
    facts = {"previous_plan_profit": old.profit, "previous_plan_faults": len(old.verdict.faults), "kept": None}

    spared = count_changed(previous, solution.assignment) - count_changed(previous, plan)
    gain, needed = new.profit - nearest.profit, _gain_needed(new)
    if nearest.verdict.faults or spared <= 0 or gain > needed * spared:
        return solution, facts
    kept = "previous" if nearest is old else "nearest"
    notes = (*solution.notes, _note(kept, spared, gain, needed))
    solution = replace(solution, assignment=plan, profit=nearest.profit, seconds=clock.elapsed(), notes=notes)
    return solution if routing is None else replace(solution, routing=routing), facts | {"kept": kept}


def _valued(new: Valuation, demand: Demand, plan: pd.DataFrame) -> tuple[Valuation, pd.DataFrame | None]:
    routing, faults = routing_of(new.scenario, plan)
    return with_faults(value_plan(new.scenario, demand, plan, new, routing=routing), faults), routing


def _gain_needed(plan: Valuation) -> float:
    settings = plan.scenario.settings
    if settings.objective == "aircraft":
        return 0.0
    if settings.min_gain_per_change is not None:
        return settings.min_gain_per_change
    return USUAL_GAIN_SHARE * (plan.revenue or abs(plan.cost)) / len(plan.flights)


def _note(kept: str, spared: int, gain: float, needed: float) -> str:
    if kept == "previous":
        choice = f"The previous run's plan was kept. The search's best plan changes {counted(spared, 'flight')}"
    else:
        choice = (
            "The previous run's plan no longer fits, so the nearest legal plan that was found is used. "
            f"The search's best plan changes {counted(spared, 'more flight')}"
        )
    if gain <= 0:
        return f"{choice} and is no better."
    return f"{choice} to gain {gain:,.0f}, or {gain / spared:,.2f} each, and min_gain_per_change is {needed:,.2f}."
