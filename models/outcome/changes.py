"""How a plan differs from the current plan (`current_fleet`) and from the previous run's."""

import pandas as pd

from fleetplan.models.assignment import as_assignment, current_assignment
from fleetplan.models.outcome.record import Summary
from fleetplan.models.outcome.station_use import purity_summary
from fleetplan.models.outcome.valuation import Valuation, value_plan
from fleetplan.models.revenue.demand import Demand

ROUTE = ["flight_id", "origin", "destination", "day", "departure"]
COMPARED = ["seats", "passengers", "revenue", "cost", "profit"]
KINDS = ("changed", "added", "dropped")


def value_current_plan(plan: Valuation, demand: Demand) -> Valuation | None:
    """The current plan, if the schedule gives one. A flight with no current fleet keeps the fleet of `plan`."""
    flights = plan.flights
    if (flights["current_fleet"] == "").all():
        return None
    current = current_assignment(plan.scenario, flights)
    if not _differs(current, flights).any() and not plan.verdict.faults:
        return plan
    return value_plan(plan.scenario, demand, current, similar=plan)


def _differs(one: pd.DataFrame, other: pd.DataFrame) -> "pd.Series[bool]":
    return (one["fleet"] != other["fleet"]) | (one["shift_minutes"] != other["shift_minutes"])


def changed_flights(plan: Valuation, current: Valuation) -> pd.DataFrame:
    """The flights that leave their current fleet or time, and what each gains by it, the best first."""
    gains = (plan.flights[COMPARED] - current.flights[COMPARED]).add_suffix("_change")
    table = plan.flights[[*ROUTE, "current_fleet", "fleet", "profit", "shift_minutes"]].join(gains)
    changed = table[_differs(plan.flights, current.flights)]
    return changed.sort_values("profit_change", ascending=False, kind="stable", ignore_index=True)


def current_plan_summary(plan: Valuation, current: Valuation, changed: pd.DataFrame) -> Summary:
    on_all_flights = (plan.revenue - plan.cost) - (current.revenue - current.cost)
    on_changed_flights = float(changed["profit_change"].sum())
    return current.totals() | {
        "purity": purity_summary(current),
        "profit_change": plan.profit - current.profit,
        "flights_changed": len(changed),
        "flights_without_current_fleet": int((plan.flights["current_fleet"] == "").sum()),
        "gain_on_changed_flights": on_changed_flights,
        "gain_on_other_flights": on_all_flights - on_changed_flights,  # through connecting passengers
    }


def changes_since(previous: pd.DataFrame, plan: Valuation) -> pd.DataFrame:
    """The flights that were changed, added or dropped since the `previous` assignment."""
    before = as_assignment(previous).drop_duplicates("flight_id").set_index("flight_id").add_prefix("previous_")
    both = as_assignment(plan.flights).merge(before.reset_index(), on="flight_id", how="outer", indicator="change")
    kinds = {"both": "changed", "left_only": "added", "right_only": "dropped"}
    both = both.assign(change=both["change"].astype("str").map(kinds)).fillna({"fleet": "", "previous_fleet": ""})
    is_moved = both["shift_minutes"] != both["previous_shift_minutes"]
    differs = (both["change"] != "changed") | (both["fleet"] != both["previous_fleet"]) | is_moved
    return both[differs].reset_index(drop=True)


def carried_over(previous: pd.DataFrame, plan: pd.DataFrame) -> pd.DataFrame:
    """The `previous` assignment on the flights of `plan`. A flight that is new is flown as in `plan`."""
    before, now = (
        as_assignment(table).drop_duplicates("flight_id").set_index("flight_id") for table in (previous, plan)
    )
    return as_assignment(before.reindex(now.index).fillna(now).reset_index())


def count_changed(previous: pd.DataFrame, plan: pd.DataFrame) -> int:
    return int(_differs(carried_over(previous, plan), as_assignment(plan)).sum())


def with_causes(summary: Summary, facts: Summary) -> Summary:
    """`summary`, with the move in profit since the previous run split between new inputs and a new plan.

    Without a `previous_plan_profit` among the `facts`, no flight changed fleet, so that plan is this one.
    """
    since = summary["since_previous"] or {f"flights_{kind}": 0 for kind in KINDS}
    profit, comparable = summary["profit"], facts["previous_objective"] == summary["settings"]["objective"]
    # Valuing one plan twice can differ within the valuation's tolerance, which is no gain.
    carried = facts.get("previous_plan_profit", profit) if since["flights_changed"] else profit
    causes = {
        "inputs": facts["inputs"],
        "inputs_complete": facts["inputs_complete"],
        "previous_profit": facts["previous_profit"] if comparable else None,
        "previous_plan_profit": carried,
        "previous_plan_faults": facts.get("previous_plan_faults", 0) if since["flights_changed"] else 0,
        "change_from_inputs": carried - facts["previous_profit"] if comparable else None,
        "change_from_plan": profit - carried,
        "kept": facts.get("kept"),
    }
    return summary | {"since_previous": since | causes}


def since_previous_summary(changes: pd.DataFrame) -> Summary:
    return {f"flights_{kind}": int((changes["change"] == kind).sum()) for kind in KINDS}
