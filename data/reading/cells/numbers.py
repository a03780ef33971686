"""Numbers with either decimal mark, thousands separators, currency signs and units."""

import re

import numpy as np
import pandas as pd

from fleetplan.data.reading.table import Table

LARGEST = 1e15
LARGEST_WHOLE = 1e6
MINUTES = r"minutes|mins?\.?"
HOURS = r"hours|hrs?\.?|h"
MONEY = (
    r"(?:US|CA|AU|NZ|HK|[ACRS])?\$|[€£¥₹₩₽₺₪฿]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|kr\.?|zł"
)

_PLAIN = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_EITHER = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER_COLUMNS = re.compile(
    r"seats|aircraft|fare|revenue|bookings|limit|cost.*|demand_.*|distance_.*|.*_minutes|.*_hours"
)


def _form(mark: str) -> str:
    """A number with this decimal mark, its digits ungrouped or grouped in thousands or in lakhs."""
    group = rf"[{_OTHER_MARK[mark]} ']"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return rf"[+-]?(?:(?:[0-9]+|{grouped})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"


def numbers(table: Table, column: str, *, unit: str = "", positive: bool = False) -> "pd.Series[float]":
    """Finite numbers that are not negative. NaN for a blank cell and for a faulty one, which is reported."""
    if column in table.schema.required:
        table.require(column)
    if column not in table:
        return pd.Series(np.nan, index=table.cells.index)
    cells = table[column][table[column] != ""]
    if cells.str.fullmatch(_PLAIN).all() and _points_are_decimal(table, column):
        values = _floats(cells)
    else:
        values = _written_numbers(table, column, _bare(table, column, cells, unit))
    too_small, too_large = values <= 0 if positive else values < 0, values > LARGEST
    fix = "Give a number above 0." if positive else "Give 0 or more."
    table.reject(column, too_small, "{} is not positive" if positive else "{} is negative", fix)
    table.reject(column, too_large, "{} is too large", f"Give a number up to {LARGEST:g}.")
    return values.mask(too_small | too_large).reindex(table.cells.index)


def whole_numbers(table: Table, column: str, *, unit: str = "", positive: bool = False) -> "pd.Series[float]":
    values = numbers(table, column, unit=unit, positive=positive)
    fractional, too_large = (values - values.round()).abs() > 1e-9, values > LARGEST_WHOLE
    table.reject(column, fractional, "{} is not a whole number", "Round it.")
    table.reject(column, too_large, "{} is too large", f"Give a number up to {LARGEST_WHOLE:,.0f}.")
    return values.round().mask(fractional | too_large)


def _floats(cells: "pd.Series[str]") -> "pd.Series[float]":
    return cells.str.lstrip("+").astype("float64[pyarrow]").astype(float)


def _points_are_decimal(table: Table, column: str) -> bool:
    by_separator = table.separator == "," and table.settings.decimal_mark != "comma"
    return by_separator or bool(table.is_stored_number(column).all())


def _bare(table: Table, column: str, cells: "pd.Series[str]", unit: str) -> "pd.Series[str]":
    """Without the unit, and with the accountant's brackets or trailing minus as a minus sign."""
    if not cells.str.isascii().all():
        cells = cells.str.normalize("NFKC").str.replace("\u2212", "-").str.replace("\u2019", "'")
    if unit == MONEY:
        _check_one_currency(table, column, cells)
    if unit:
        cells = cells.str.replace(rf"^([-(]?)(?:{unit}) ?| ?(?:{unit})$", r"\1", regex=True)
    return cells.str.replace(r"^\((.+)\)$|^([0-9.,' ]*[0-9])-$", r"-\1\2", regex=True)


def _check_one_currency(table: Table, column: str, cells: "pd.Series[str]") -> None:
    signs = cells[cells.str.contains(MONEY)].str.replace(r"[-+()0-9.,' ]", "", regex=True)
    signs = signs[signs.str.fullmatch(MONEY)].replace({"USD": "$", "US$": "$", "EUR": "€", "GBP": "£"})
    if len(signs):
        usual = signs.mode().iloc[0]
        table.reject(column, signs != usual, f"{{}} is in another currency than {usual}", "Convert all money to one.")


def _written_numbers(table: Table, column: str, cells: "pd.Series[str]") -> "pd.Series[float]":
    stored = table.is_stored_number(column).loc[cells.index]
    fits = {mark: cells.str.fullmatch(_form(mark)) for mark in _OTHER_MARK}
    fix = "Write a number, such as 1234.5" + ("." if column in table.schema.required else ", or leave the cell blank.")
    table.reject(column, ~fits["."] & ~fits[","], "{} is not a number", fix)
    either = cells.str.fullmatch(_EITHER) & ~stored
    settled = _decimal_mark(table, column, either) if either.any() else None
    values = pd.Series(np.nan, index=cells.index)
    for mark, other in _OTHER_MARK.items():
        chosen = fits[mark] & (~either | (settled == mark)) & values.isna()
        values[chosen] = _floats(cells[chosen].str.replace(f"[{other} ']", "", regex=True).str.replace(mark, "."))
    return values


def _decimal_mark(table: Table, column: str, either: "pd.Series[bool]") -> str | None:
    """For cells like 1.234: by the rest of the column, then the rest of the file, the setting, and the separator."""
    others = [name for name in table.cells.columns if _NUMBER_COLUMNS.fullmatch(name)]
    for columns in ([column], others):
        if len(shown := {mark for name in columns for mark in _marks_shown(table, name)}) == 1:
            return shown.pop()
    if table.settings.decimal_mark:
        return _MARKS[table.settings.decimal_mark]
    fix = "Set decimal_mark to point or comma, or write the number without a thousands separator."
    if table.separator == "," and not shown:
        cause = "the comma in {} is read as a thousands separator, as is usual in a comma-separated file"
        table.warn(column, either & table[column].loc[either.index].str.contains(","), cause, f"Is that wrong? {fix}")
        return "."
    table.reject_once(column, either, "{} is ambiguous: its mark may be a decimal mark or a thousands separator", fix)
    return None


def _marks_shown(table: Table, column: str) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    cells = table[column][~table.is_stored_number(column)].str.replace(r"^[^0-9.,]+|[^0-9]+$", "", regex=True)
    point, comma = (cells.str.fullmatch(_form(mark)) for mark in ".,")
    return {mark for mark, shown in ((".", point & ~comma), (",", comma & ~point)) if shown.any()}
