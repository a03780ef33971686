"""Names, references to the names of another table, and yes or no."""

from typing import TypeAlias

import pandas as pd

from fleetplan.data.reading.cells.distinct import CellError, parse_distinct
from fleetplan.data.reading.findings import quoted, suggestion
from fleetplan.data.reading.table import Table

Names: TypeAlias = "list[str] | pd.Series[str]"

_DECIMAL_ID = r"[0-9]+[.,]0{1,2}"
_TRUTH = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), 1) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "0.0"), 0
)


def without_decimals(table: Table, *columns: str) -> Table:
    """A program that takes ids for numbers saves 101 as 101.0. Beside 101.1, or 101 itself, it is an id as it is."""
    for column in columns:
        cells = table[column]
        if not (decimal := cells.str.fullmatch(_DECIMAL_ID)).any():
            continue
        others = cells[~decimal]
        clashes = is_among(cells[decimal].str.replace(r"[.,]0+$", "", regex=True), others).any()
        if not clashes and not others.str.fullmatch(r"[0-9]+[.,][0-9]+").any():
            table = _with_whole_ids(table, column, decimal)
    return table


def as_known(table: Table, column: str, known: Names) -> Table:
    """With 101 for 101.0 where the table that the column refers to has only the first."""
    decimal = table[column].str.fullmatch(_DECIMAL_ID)
    if not decimal.any():
        return table
    return _with_whole_ids(table, column, decimal & ~is_among(table[column], known))


def _with_whole_ids(table: Table, column: str, decimal: "pd.Series[bool]") -> Table:
    table.warn(column, decimal, "{} was saved as a decimal number, and is read without its decimals", "")
    return table.having(**{column: table[column].mask(decimal, table[column].str.replace(r"[.,]0+$", "", regex=True))})


def unique_names(table: Table, column: str) -> "pd.Series[str]":
    table.require(column)
    reject_repeats(table, table[column].to_frame(column), "Give each row a name of its own, or delete one.")
    return table[column]


def reject_repeats(table: Table, keys: pd.DataFrame, fix: str) -> None:
    """`keys` is indexed by row number, and its first column is the one to name. Incomplete keys are passed over."""
    keys = keys[(keys.notna() & (keys != "")).all(axis=1)]
    if (repeated := keys.duplicated()).any():
        first = keys.index.to_series().groupby([keys[column] for column in keys]).transform("first")[repeated]
        earlier = dict(zip(first.index, first, strict=True))

        def cause(row: int) -> str:
            key = " with ".join(quoted(table[column].loc[row]) for column in keys.columns if column in table)
            return f"{key} is a duplicate of row {earlier[row]}"

        table.reject(keys.columns[0], repeated, cause, fix)


def reject_unknown(table: Table, column: str, names: "pd.Series[str]", known: Names, where: str) -> None:
    """`names` is indexed by row number, and may hold several for a row."""
    unknown = names[(names != "") & ~is_among(names, known)]
    first = unknown[~unknown.index.duplicated()]
    table.reject(
        column,
        first != "",
        lambda row: f"{quoted(first.loc[row])} is not in the {where} table",
        lambda row: f"{suggestion(first.loc[row], known)}Correct it, or add it there.",
    )


def is_among(names: "pd.Series[str]", known: Names) -> "pd.Series[bool]":
    """`Series.isin`, which is slow for a long list of strings."""
    codes, distinct = pd.factorize(names)
    position = pd.Index(pd.Series(known, dtype="str")).unique().get_indexer(pd.Index(distinct))
    return pd.Series(position[codes], index=names.index) >= 0


def truths(table: Table, column: str) -> "pd.Series[bool]":
    """Nullable: NA for a blank cell."""

    def parse(text: str) -> int:
        if text.rstrip(".") not in _TRUTH:
            raise CellError("{} is neither true nor false", "Write true or false, or leave the cell blank.")
        return _TRUTH[text.rstrip(".")]

    return parse_distinct(table, column, parse).astype("boolean")
