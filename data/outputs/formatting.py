"""Figures as a planner reads them, the same in the terminal, the workbook and the pages."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from fleetplan.models.common.formatting import counted

ABSENT = "\N{EN DASH}"
NOT_PROVEN = "not proven"
STATUS_WORDS = {
    "optimal": "optimal, to within the gap asked for",
    "feasible": "feasible: the plan keeps every rule",
    "infeasible": "infeasible: the plan breaks rules",
}


def number(value: float | None, digits: int = 0) -> str:
    return ABSENT if value is None or pd.isna(value) else f"{value:z,.{digits}f}"


def signed(value: float | None, digits: int = 0) -> str:
    return ("+" if value is not None and round(value, digits) > 0 else "") + number(value, digits)


def percent(share: float | None, digits: int = 1) -> str:
    return ABSENT if share is None or pd.isna(share) else f"{share:z.{digits}%}"


def gap_text(gap: float | None) -> str:
    """Rounded up, so that the text never claims more than was proven."""
    if gap is None or pd.isna(gap):
        return NOT_PROVEN
    digits = 3 if gap < 0.001 else 2
    steps = math.ceil(gap * 10 ** (digits + 2) - 1e-6)
    return f"{steps / 10**digits:.{digits}f}%" if steps else "0%"


def counts_aircraft(summary: Mapping[str, Any]) -> bool:
    """Whether the run's `profit` is minus a number of aircraft, and not money."""
    return bool(summary["settings"]["objective"] == "aircraft")


def total_aircraft(summary: Mapping[str, Any], key: str = "aircraft_used") -> int:
    return int(sum(summary[key].values()))


def fewest_aircraft(bound: float) -> int:
    """The number of aircraft that a bound on minus that number proves necessary."""
    return math.ceil(-bound - 1e-6)


def headlines(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The few figures that sum a run up, as (label, text)."""
    settings, bound, by_aircraft = summary["settings"], summary["bound"], counts_aircraft(summary)
    lines = [("Status", STATUS_WORDS[summary["status"]])]
    if not by_aircraft:
        lines.append((f"Profit ({settings['revenue']} revenue)", number(summary["profit"])))
    lines.append(("Proven gap", gap_text(summary["gap"])))
    if bound is not None and by_aircraft:
        lines.append(("No plan needs fewer aircraft than", number(fewest_aircraft(bound))))
    elif bound is not None:
        lines.append(("No plan earns more than", number(bound)))
    lines += [
        ("Aircraft used", f"{total_aircraft(summary):,} of {total_aircraft(summary, 'aircraft_owned'):,}"),
        (f"Station and {settings['purity_by']} pairs", number(summary["station_combinations"])),
    ]
    if summary["load_factor"] is not None:
        lines.append(("Load factor", percent(summary["load_factor"])))
    if checks := summary.get("maintenance"):
        cost = "" if checks["cost"] is None else f", at a cost of {number(checks['cost'])}"
        lines.append(("Maintenance", f"every aircraft routed, through {counted(checks['checks'], 'check')}{cost}"))
    return lines + _schedule_design(summary) + _comparisons(summary)


def _schedule_design(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    if not (design := summary.get("schedule_design")):
        return []
    lines = [("Schedule", f"{counted(design['flights_dropped'], 'flight')} dropped, {design['flights_moved']:,} moved")]
    if design["gain"] is not None and counts_aircraft(summary):
        lines.append(("Aircraft saved by that", number(design["aircraft_saved"])))
    elif design["gain"] is not None:
        lines.append(("Against the fixed schedule", signed(design["gain"])))
    return lines


def _comparisons(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    lines = []
    if current := summary["current_plan"]:
        change = current["profit_change"]
        text = f"{signed(-change)} aircraft" if counts_aircraft(summary) else signed(change)
        text += f", {counted(current['flights_changed'], 'flight')} changed"
        lines.append(("Against the current plan", text + (" (that plan breaks rules)" if current["faults"] else "")))
    if since := summary["since_previous"]:
        text = f"{counted(since['flights_changed'], 'flight')} changed, {since['flights_added']:,} added"
        lines.append(("Since the previous run", f"{text}, {since['flights_dropped']:,} dropped"))
    if simulation := summary["simulation"]:
        low, high = map(number, simulation["profit_interval"])
        lines.append(("Simulated profit", f"{number(simulation['profit'])} (95% confidence: {low} to {high})"))
        for key, rival in (
            ("gain_over_leg_plan", "leg plan"),
            ("gain_over_fixed_schedule", "fixed schedule"),
            ("profit_change", "current plan"),
        ):
            if simulation.get(key) is not None:
                low, high = map(signed, simulation[f"{key}_interval"])
                text = f"{signed(simulation[key])} (95% confidence: {low} to {high})"
                lines.append((f"Simulated gain over the {rival}", text))
    return lines
