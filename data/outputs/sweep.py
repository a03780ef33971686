"""Many runs as one table, and a page that draws profit against robustness."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fleetplan.data.outputs.csv_file import write_table_csv
from fleetplan.data.outputs.formatting import counts_aircraft, gap_text, total_aircraft
from fleetplan.data.outputs.pages import records, render_page
from fleetplan.data.outputs.publishing import publishing

SWEEP_COLUMNS = {
    **dict.fromkeys(["label", "status"], "str"),
    **dict.fromkeys(["profit", "bound", "gap", "station_penalties", "leg_profit", "network_profit"], "float64"),
    **dict.fromkeys(["station_combinations", "station_family_pairs", "station_fleet_pairs"], "Int64"),
    **dict.fromkeys(["lonely_fleets", "aircraft_used"], "Int64"),
    "failure": "str",
    **dict.fromkeys(["nested_profit", "simulated_profit", "choice_profit"], "float64"),
}


@dataclass(frozen=True)
class SweepRun:
    """One run of a sweep. If it ended with no plan, `summary` is None and `failure` says why."""

    label: str
    summary: Mapping[str, Any] | None
    failure: str = ""


def write_sweep(folder: Path, runs: Sequence[SweepRun]) -> pd.DataFrame:
    """Write sweep.csv and sweep.html, and return the former's table."""
    table = pd.DataFrame([_row(run) for run in runs], columns=list(SWEEP_COLUMNS)).astype(SWEEP_COLUMNS)
    summaries = [run.summary for run in runs if run.summary]
    rows = [row | {"gap_text": gap_text(row["gap"])} for row in records(table)]
    page = render_page(
        "sweep.html",
        runs=rows,
        planned=len(summaries),
        penalised=bool((table["station_penalties"] > 0).any()),
        mixed_measures=len({(counts_aircraft(s), s["settings"]["revenue"]) for s in summaries}) > 1,
        counts_aircraft=any(map(counts_aircraft, summaries)),
        data={"runs": rows, "by": summaries[0]["settings"]["purity_by"] if summaries else "family"},
    )
    with publishing(folder) as new:
        write_table_csv(table, new / "sweep.csv")
        (new / "sweep.html").write_text(page, encoding="utf-8")
    return table


def _row(run: SweepRun) -> dict[str, Any]:
    given = {"label": run.label, "failure": run.failure}
    if run.summary is None:
        return given | {"status": "no plan"}
    summary = run.summary
    penalties = 0.0 if counts_aircraft(summary) else summary["penalties"]["stations"]
    derived: dict[str, Any] = {"aircraft_used": total_aircraft(summary), "station_penalties": penalties}
    derived["simulated_profit"] = (summary["simulation"] or {}).get("profit")
    return {**summary, **summary["purity"], **derived, **given}
