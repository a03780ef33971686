"""Which inputs differ between two runs, and how."""

import json
from dataclasses import dataclass

import pandas as pd

from fleetplan.models.common.formatting import listed
from fleetplan.models.network.purity import UNLIMITED_OPERATIONS
from fleetplan.models.outcome.record import Summary
from fleetplan.models.scenario import FLEET_LISTS, Scenario

# The tables that are compared, and the columns that name a row. Bookings show as the demand estimated from them.
KEYS = {
    "flights": ["flight_id"],
    "fleets": ["fleet"],
    "products": ["product_id"],
    "economics": ["flight_id", "fleet"],
    "stations": ["station"],
    "markets": ["origin", "destination"],
}
EXAMPLES = 3
_SUMMED = frozenset({"demand_mean", "demand", "aircraft"})  # of any other number, the mean says more
_NO_QUANTITY = frozenset({"day", "departure_minute"})


@dataclass(frozen=True, eq=False)
class RunInputs:
    tables: dict[str, pd.DataFrame]
    settings: Summary
    complete: bool = True  # false: some tables and columns are not known, and the settings are as a summary has them

    @classmethod
    def of(cls, scenario: Scenario) -> "RunInputs":
        tables = {name: getattr(scenario, name) for name in KEYS}
        names = {column: scenario.stations[column].map(sorted).map(" ".join).astype("str") for column in FLEET_LISTS}
        tables["stations"] = scenario.stations.assign(**names)
        return cls(tables, scenario.settings.model_dump(mode="json"))


def input_changes(before: RunInputs, now: RunInputs) -> list[Summary]:
    """An entry for the rows added to a table, for those removed, for each column that changed, and for each setting."""
    tables = [name for name in KEYS if name in before.tables]
    changes = [change for name in tables for change in _table_changes(name, before.tables[name], now.tables[name])]
    settings = now.settings if before.complete else _as_in_a_summary(now)
    for name, value in settings.items():
        if (earlier := before.settings.get(name, value)) != value:
            changes.append(_change("settings", "changed", name, 1, f"{_text(earlier)} to {_text(value)}"))
    return changes


def _as_in_a_summary(inputs: RunInputs) -> Summary:
    settings = dict(inputs.settings)
    if settings["unlimited_operations"] is None:
        settings["unlimited_operations"] = UNLIMITED_OPERATIONS[settings["horizon"]]
    if settings["objective"] != "profit" or inputs.tables["products"].empty:
        settings["revenue"] = "leg"
    return settings


def _table_changes(name: str, before: pd.DataFrame, now: pd.DataFrame) -> list[Summary]:
    before, now = (table.drop_duplicates(KEYS[name]).set_index(KEYS[name]) for table in (before, now))
    shared = now.index.isin(before.index)
    moved = {"added": now.index[~shared], "removed": before.index[~before.index.isin(now.index)]}
    changes = [_change(name, kind, "", len(rows), _names(rows)) for kind, rows in moved.items() if len(rows)]
    now = now[shared]
    before = before.reindex(now.index)
    for column in now.columns.intersection(before.columns):
        old, new = before[column], now[column]
        differs = ~((old == new).fillna(False) | (old.isna() & new.isna())).astype(bool)
        if differs.any():
            changes.append(_change(name, "changed", column, int(differs.sum()), _how(old[differs], new[differs])))
    return changes


def _change(table: str, change: str, column: str, rows: int, detail: str) -> Summary:
    return {"input": table, "change": change, "column": column, "rows": rows, "detail": detail}


def _how(old: "pd.Series[float]", new: "pd.Series[float]") -> str:
    """The overall move of a quantity, and the rows that moved most."""
    overall, order = "", list(range(min(len(new), EXAMPLES)))
    if new.dtype.kind in "if" and new.name not in _NO_QUANTITY:
        order = list((-(new - old).abs().to_numpy(float)).argsort(kind="stable")[:EXAMPLES])
        if len(new) > 1 and old.notna().all() and new.notna().all():
            word, total = ("total", "sum") if new.name in _SUMMED else ("mean", "mean")
            overall = f"Their {word} went from {_text(old.agg(total))} to {_text(new.agg(total))}. "
    rows = [f"{_name(new.index[at])}: {_text(old.iloc[at])} to {_text(new.iloc[at])}" for at in order]
    return overall + "; ".join(rows) + (f"; and {len(new) - EXAMPLES:,} more" if len(new) > EXAMPLES else "")


def _names(rows: "pd.Index[str]") -> str:
    return listed(map(_name, rows))


def _name(key: object) -> str:
    return " ".join(key) if isinstance(key, tuple) else str(key)


def _text(value: object) -> str:
    if value is None or value is pd.NA or value != value or value == "":
        return "blank"
    if pd.api.types.is_bool(value):
        return json.dumps(bool(value))
    if isinstance(value, float):
        return f"{value:,.2f}".removesuffix(".00") if abs(value) >= 10 else f"{value:.4g}"
    return str(value)
