"""A run's summary and main tables, as artifacts in the Prefect UI."""

import json
import re

import pandas as pd
from prefect.artifacts import create_markdown_artifact, create_table_artifact

from fleetplan.data.outputs import headlines
from fleetplan.models.outcome import Outcome

_MOST_ROWS = 100
_TABLES = {
    "fleet_use": "Aircraft and flights by fleet",
    "changes_since_previous": "Flights that changed since the last good run",
    "changes": "Flights that differ from the current plan",
}


def _plain(text: object) -> str:
    """Users' text must not turn into links or markup."""
    return re.sub(r"[\\`*_\[\]<>|&#!~]", lambda mark: f"&#{ord(mark[0])};", " ".join(str(text).split()))


def show_table(key: str, table: pd.DataFrame, description: str) -> None:
    if len(table) > _MOST_ROWS:
        description += f" (the first {_MOST_ROWS} of {len(table):,})"
    rows = json.loads(table.head(_MOST_ROWS).to_json(orient="records", double_precision=4))
    create_table_artifact(rows, key=key, description=description)


def show_run(outcome: Outcome) -> None:
    figures = [f"| {_plain(label)} | {_plain(text)} |" for label, text in headlines(outcome.summary)]
    remarks = [f"- {_plain(remark)}" for remark in outcome.summary["warnings"] + outcome.summary["notes"]]
    lines = ["| Figure | Value |", "|---|---|", *figures, "", *remarks]
    create_markdown_artifact("\n".join(lines), key="summary", description="The plan's headline figures")
    for name, description in _TABLES.items():
        if name in outcome.tables and not outcome.tables[name].empty:
            show_table(name.replace("_", "-"), outcome.tables[name], description)
