"""A run's summary and main tables, as artifacts in the Prefect UI."""

import json
import logging
import re

import pandas as pd
from prefect.artifacts import create_markdown_artifact, create_table_artifact

from fleetplan.data.outputs import headlines
from fleetplan.models.outcome import Outcome
from fleetplan.tasks.progress import say

_MOST_ROWS = 100
_TABLES = {
    "fleet_use": "Aircraft and flights by fleet",
    "changes_since_previous": "Flights that changed since the last good run",
    "changes": "Flights that differ from the current plan",
}
# What Markdown could take for markup, a link or an address. An underscore within a word is none of these.
_MARKUP = re.compile(r"[\\`*\[\]<>|&#~@]|:/|www\.|(?<![^\W_])_|_(?![^\W_])", re.IGNORECASE)
_OPENS_A_BLOCK = re.compile(r"[-+]+|\d+[.)]")


def _plain(text: object) -> str:
    """Users' text stays text. A code span is the one escape that both of Prefect's UIs honour and neither shows."""
    words = str(text).split()
    return " ".join(
        _code(word) if _MARKUP.search(word) or (at == 0 and _OPENS_A_BLOCK.fullmatch(word)) else word
        for at, word in enumerate(words)
    )


def _code(word: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
    return f"{fence} {word} {fence}" if "`" in word else f"`{word}`"


def show_table(key: str, table: pd.DataFrame, description: str) -> None:
    if len(table) > _MOST_ROWS:
        description += f" (the first {_MOST_ROWS} of {len(table):,})"
    rows = json.loads(table.head(_MOST_ROWS).to_json(orient="records", double_precision=4))
    # The V1 UI renders each cell as Markdown.
    rows = [{name: _plain(cell) if isinstance(cell, str) else cell for name, cell in row.items()} for row in rows]
    create_table_artifact(rows, key=key, description=description)


def show_run(outcome: Outcome) -> None:
    for loss in (outcome.summary["simulation"] or {}).get("losses", []):
        say(f"Warning: {loss}", logging.WARNING)
    figures = [f"| {_plain(label)} | {_plain(text)} |" for label, text in headlines(outcome.summary)]
    remarks = [f"- {_plain(remark)}" for remark in outcome.summary["warnings"] + outcome.summary["notes"]]
    lines = ["| Figure | Value |", "|---|---|", *figures, "", *remarks]
    create_markdown_artifact("\n".join(lines), key="summary", description="The plan's headline figures")
    for name, description in _TABLES.items():
        if name in outcome.tables and not outcome.tables[name].empty:
            show_table(name.replace("_", "-"), outcome.tables[name], description)
    if inputs := (outcome.summary["since_previous"] or {}).get("inputs"):
        show_table("input-changes", pd.DataFrame(inputs), "Inputs that changed since the last good run")
