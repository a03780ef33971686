"""An origin and a destination in one cell."""

import re

import pandas as pd

from fleetplan.data.reading.table import Table

_BETWEEN = re.compile(r"\s*(?:-+>|=>|[-\u2013\u2014\u2192>/_|;,]|\sto\s)\s*", re.IGNORECASE)


def route_stations(table: Table) -> "pd.Series[list[str]]":
    """The stations in each cell of the route column, in order."""
    return table["route"].map({text: _stations(text) for text in table["route"].unique()})


def _stations(text: str) -> list[str]:
    if re.fullmatch(r"[A-Z]{6}|[A-Z]{8}", text):
        return [text[: len(text) // 2], text[len(text) // 2 :]]
    # Spaces around a dash tell it from the dash within a name.
    for parts in (re.split(r"\s+[-\u2013\u2014]\s+", text), _BETWEEN.split(text)):
        if len(parts) > 1:
            return [part for part in parts if part]
    return text.split()
