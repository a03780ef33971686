"""Open a run that this or an earlier release wrote."""

import json
from pathlib import Path

import pandas as pd

from fleetplan.data.outputs.schemas import OUTPUT_FILES, SUMMARY_FILE
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.outcome.record import FORMAT_VERSION, Outcome, Summary

ALWAYS_PRESENT = ("status", "profit", "bound", "gap", "revenue", "cost", "aircraft_used", "purity", "settings", "files")
NOT_A_RUN = "Give a folder that `fleetplan run` or `fleetplan evaluate` wrote."
DAMAGED = "Restore the folder from a copy, or run the scenario again."


def read_run(folder: Path) -> Outcome:
    """The summary and every table of the run in `folder`. Raises InputError unless all of them can be read."""
    summary = read_summary(folder)
    tables, faults = {}, []
    for path in (folder / name for name in listed_files(summary) if name.endswith(".parquet")):
        try:
            tables[path.stem] = pd.read_parquet(path)
        except (OSError, ValueError):
            faults.append(InputFault(str(path), "is damaged" if path.exists() else "is missing", DAMAGED))
    if faults:
        raise InputError(faults)
    return Outcome(summary, tables)


def read_summary(folder: Path) -> Summary:
    path = folder / SUMMARY_FILE

    def refusal(cause: str, fix: str) -> InputError:
        return InputError([InputFault(str(path), cause, fix)])

    try:
        summary = json.loads(path.read_bytes())
    except OSError as error:
        raise refusal(f"cannot be opened ({error.strerror})", NOT_A_RUN) from error
    except ValueError as error:
        raise refusal("is not valid JSON", DAMAGED) from error
    version = summary.get("format_version") if isinstance(summary, dict) else None
    if not isinstance(version, int) or version < 1:
        raise refusal("has no valid format_version, so it is not the summary of a plan", NOT_A_RUN)
    if version > FORMAT_VERSION:
        cause = f"has output format {version}, and this release reads formats up to {FORMAT_VERSION}"
        raise refusal(cause, "Upgrade fleetplan.")
    if missing := [key for key in ALWAYS_PRESENT if key not in summary]:
        raise refusal(f"lacks {', '.join(missing)}", DAMAGED)
    if not isinstance(summary["files"], list) or "assignment.parquet" not in summary["files"]:
        raise refusal("does not list the assignment among its files", DAMAGED)
    return dict(summary)


def listed_files(summary: Summary) -> list[str]:
    """The run's files besides its summary. Only known names count, so an edited list cannot reach other files."""
    return sorted(name for name in OUTPUT_FILES if name in summary["files"])
