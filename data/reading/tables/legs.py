"""The legs of a product, from the forms in which tables give them."""

import re

import numpy as np
import pandas as pd

from fleetplan.data.reading.cells.names import is_among
from fleetplan.data.reading.schemas import LEG_COLUMNS
from fleetplan.data.reading.table import Table

_NO_LEG = ("0", "0.0", "-", "--", "-1", ".", "na", "n/a", "nan", "none", "null")


def with_legs(table: Table, flights: list[str] | None) -> Table:
    """With all the legs in the one column, spelt as the flights are. `flights` is None if they are not known."""
    table = _with_numbered_legs(table, flights)
    return table if flights is None else _as_flights_are_spelt(table, flights)


def _with_numbered_legs(table: Table, flights: list[str] | None) -> Table:
    columns = [column for column in LEG_COLUMNS if column in table.cells]
    if not columns:
        return table
    numbered = pd.Series("", index=table.cells.index, dtype="str")
    for column in columns:
        is_none = table[column].str.casefold().isin(_NO_LEG) & ~is_among(table[column], flights or [])
        numbered = (numbered + " " + table[column].mask(is_none, "")).str.strip()
    listed = table["legs"]
    if columns[0] in LEG_COLUMNS[:2]:
        if "legs" in table and all(
            f"{whole} ".startswith(f"{part} ") for whole, part in zip(listed, numbered, strict=True)
        ):
            return table.without(*columns)
        table, legs = table.without("legs", because="the numbered columns give the legs"), numbered
    else:
        is_there = np.array(
            [f" {whole}".endswith(f" {rest}") for whole, rest in zip(listed, numbered, strict=True)], bool
        )
        columns, legs = ["legs", *columns], listed.where(is_there, (listed + " " + numbered).str.strip())
    table.note(f"The legs are those in {', '.join(map(table.header, columns))}; 0 or a dash is no leg.")
    return table.having(legs=legs)


def _as_flights_are_spelt(table: Table, flights: list[str]) -> Table:
    """Only a cell that names unknown flights as it stands, and known ones once it is respelt, is changed."""
    doubtful = table["legs"][table["legs"].str.contains(r"[,;|+>/\[]|\.0|\S \d| - ")].unique()
    known = set(flights) if len(doubtful) else set()
    spelt = {}
    for cell in doubtful:
        if not known.issuperset(cell.split()):
            apart = re.sub(r"->| - |[,;|+>/\[\]'\"]", " ", cell)
            whole = re.sub(r"(?<=\d)\.0+(?!\S)", "", apart)
            joined = re.sub(r"(?<!\S)([A-Z]{2,3}|[A-Z]\d|\d[A-Z]) (?=\d)", r"\1", whole)
            for names in (apart.split(), whole.split(), joined.split()):
                if names and known.issuperset(names):
                    spelt[cell] = " ".join(names)
                    break
    if not spelt:
        return table
    legs = table["legs"].map(spelt).fillna(table["legs"]).astype("str")
    table.warn(
        "legs", legs != table["legs"], lambda row: f"{table['legs'].loc[row]!r} is read as {legs.loc[row]!r}", ""
    )
    return table.having(legs=legs)
