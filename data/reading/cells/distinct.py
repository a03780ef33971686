"""Parsing each distinct text once, which is fast because times, dates and days repeat."""

import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from fleetplan.data.reading.table import Table


class CellError(ValueError):
    """A cell cannot be read. The arguments are the cause, in which {} stands for the cell, and the fix."""


class UnsettledError(CellError):
    """A cell can be read in two ways. One setting settles all such cells, so they make one fault."""


def plain(text: str) -> str:
    """Lower case, with ordinary digits, spaces and minus signs."""
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2013", "-").casefold()


def parse_distinct(table: Table, column: str, parse: Callable[[str], float]) -> "pd.Series[float]":
    """NaN for a blank cell, and for one that `parse` refuses, which is also reported."""
    codes, texts = pd.factorize(table[column])
    values = np.full(len(texts), np.nan)
    refused: dict[tuple[str, str, bool], list[int]] = {}
    for code, text in enumerate(texts.tolist()):
        try:
            values[code] = parse(plain(text)) if text else np.nan
        except CellError as error:
            refused.setdefault((error.args[0], error.args[1], isinstance(error, UnsettledError)), []).append(code)
    for (cause, fix, is_unsettled), wrong in refused.items():
        (table.reject_once if is_unsettled else table.reject)(column, np.isin(codes, wrong), cause, fix)
    return pd.Series(values[codes], index=table.cells.index)
