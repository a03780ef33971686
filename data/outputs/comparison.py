"""Two runs side by side."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fleetplan.data.outputs import formatting
from fleetplan.data.outputs.pages import packed, records, render_page
from fleetplan.data.outputs.publishing import publishing
from fleetplan.models.outcome.record import Outcome, Summary

Figure = Callable[[Summary], float | None]

AMOUNTS: dict[str, Figure] = {
    "Revenue": lambda summary: summary["revenue"],
    "Cost": lambda summary: summary["cost"],
    "Penalties": lambda summary: sum(summary["penalties"].values()),
    "Leg profit": lambda summary: summary["leg_profit"],
    "Network profit": lambda summary: summary["network_profit"],
    "Nested profit": lambda summary: summary.get("nested_profit"),
    "Choice profit": lambda summary: summary.get("choice_profit"),
    "Simulated profit": lambda summary: (summary["simulation"] or {}).get("profit"),
    "Flights": lambda summary: summary["flights"],
    "Flights dropped": lambda summary: (summary.get("schedule_design") or {}).get("flights_dropped"),
    "Flights moved": lambda summary: (summary.get("schedule_design") or {}).get("flights_moved"),
    "Passengers": lambda summary: summary["passengers"],
    "Spill": lambda summary: summary["spill"],
    "Station and family pairs": lambda summary: summary["purity"]["station_family_pairs"],
    "Station and fleet pairs": lambda summary: summary["purity"]["station_fleet_pairs"],
    "Lonely fleets": lambda summary: summary["purity"]["lonely_fleets"],
    "Cost of maintenance": lambda summary: (summary.get("maintenance") or {}).get("cost"),
    "Tight turns": lambda summary: (summary.get("maintenance") or {}).get("tight_turns"),
    "Broken rules": lambda summary: len(summary["faults"]),
    "Aircraft used": formatting.total_aircraft,
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """How the second run differs from the first."""

    names: tuple[str, str]
    figures: pd.DataFrame  # figure, first, second, difference: all text, ready to print
    flights: pd.DataFrame  # those whose fleet or time differs, or that only one run has
    settings: pd.DataFrame  # setting, first, second: those that differ
    cautions: tuple[str, ...]  # why the difference in profit may mislead


def compare_runs(first: Outcome, second: Outcome, names: tuple[str, str]) -> Comparison:
    flights = _differing_flights(first.tables["assignment"], second.tables["assignment"])
    return Comparison(
        names,
        _figures(first.summary, second.summary, len(flights)),
        flights,
        _differing_settings(first.summary["settings"], second.summary["settings"]),
        _cautions(first, second, names),
    )


def write_comparison(path: Path, comparison: Comparison) -> None:
    page = render_page(
        "comparison.html",
        names=comparison.names,
        figures=records(comparison.figures),
        settings=records(comparison.settings),
        cautions=comparison.cautions,
        differing=len(comparison.flights),
        data={"names": comparison.names, "flights": packed(comparison.flights, digits=2)},
    )
    with publishing(path.parent) as new:
        (new / path.name).write_text(page, encoding="utf-8")


def _figures(first: Summary, second: Summary, differing: int) -> pd.DataFrame:
    def amount(label: str, figure: Figure) -> tuple[str, str, str, str]:
        before, after = figure(first), figure(second)
        difference = "" if before is None or after is None else formatting.signed(after - before)
        return label, formatting.number(before), formatting.number(after), difference

    def fleet_row(fleet: str) -> tuple[str, str, str, str]:
        return amount(f"Aircraft used: {fleet}", lambda summary: summary["aircraft_used"].get(fleet))

    rows = [
        ("Status", first["status"], second["status"], ""),
        amount("Profit", lambda summary: None if formatting.counts_aircraft(summary) else summary["profit"]),
        ("Proven gap", formatting.gap_text(first["gap"]), formatting.gap_text(second["gap"]), ""),
        ("Flights that differ", "", "", formatting.number(differing)),
        ("Load factor", formatting.percent(first["load_factor"]), formatting.percent(second["load_factor"]), ""),
        *(amount(label, figure) for label, figure in AMOUNTS.items()),
        *map(fleet_row, first["aircraft_used"] | second["aircraft_used"]),
    ]
    known = [row for row in rows if row[1:3] != (formatting.ABSENT, formatting.ABSENT)]
    return pd.DataFrame(known, columns=["figure", "first", "second", "difference"])


def _differing_flights(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    first, second = (run.assign(shift=run.get("shift_minutes", 0)).set_index("flight_id") for run in (first, second))
    route = ["origin", "destination", "departure"]
    flights = second[route].combine_first(first[route])
    first, second = first.reindex(flights.index), second.reindex(flights.index)
    flights = flights.assign(
        first_fleet=first["fleet"].fillna(""),
        second_fleet=second["fleet"].fillna(""),
        first_shift=first["shift"].replace(0, np.nan),
        second_shift=second["shift"].replace(0, np.nan),
        first_profit=first["profit"],
        second_profit=second["profit"],
        profit_change=second["profit"].fillna(0) - first["profit"].fillna(0),
    )
    differing = flights[(flights["first_fleet"] != flights["second_fleet"]) | (first["shift"] != second["shift"])]
    return differing.sort_values("profit_change", ascending=False, kind="stable").reset_index()


def _differing_settings(first: Summary, second: Summary) -> pd.DataFrame:
    rows = [
        (name, *(json.dumps(settings.get(name)).strip('"') for settings in (first, second)))
        for name in first
        if name in second and first[name] != second[name]  # an earlier release has fewer settings
    ]
    return pd.DataFrame(rows, columns=["setting", "first", "second"])


def _cautions(first: Outcome, second: Outcome, names: tuple[str, str]) -> tuple[str, ...]:
    one, other = first.summary, second.summary
    cautions = [
        f"{name} breaks {len(summary['faults']):,} of the rules, so it cannot be flown as it stands."
        for name, summary in zip(names, (one, other), strict=True)
        if summary["faults"]
    ]
    if set(first.tables["assignment"]["flight_id"]) != set(second.tables["assignment"]["flight_id"]):
        cautions.append("The two runs do not have the same flights.")
    if one["settings"]["objective"] != other["settings"]["objective"]:
        cautions.append("One run sought the most profit and the other the fewest aircraft.")
    elif one["settings"]["revenue"] != other["settings"]["revenue"]:
        cautions.append(
            f"One run counts {one['settings']['revenue']} revenue and the other {other['settings']['revenue']} "
            "revenue, so their profits are not alike. Compare their simulated profits, or a measure that both have."
        )
    elif _within_gap(one, other) or _within_gap(other, one):
        cautions.append("The difference lies within the worse run's proven gap: more time might close or reverse it.")
    return tuple(cautions)


def _within_gap(worse: Summary, better: Summary) -> bool:
    return worse["bound"] is not None and bool(worse["profit"] < better["profit"] < worse["bound"])
