"""A scenario folder as clean tables."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from fleetplan.data.reading.settings import read_settings
from fleetplan.models.scenario import COLUMNS, Scenario, clean_table


def scenario_files(path: Path) -> list[Path]:
    names = [*(f"{table}.csv" for table in COLUMNS), "scenario.toml"]
    return [path / name for name in names if (path / name).exists()]


def _table(file: Path) -> pd.DataFrame:
    if not file.exists():
        return pd.DataFrame()
    text = dict.fromkeys((column for column, kind in COLUMNS[file.stem].items() if kind == "str"), str)
    return pd.read_csv(
        file, dtype=text, keep_default_na=False, na_values={c: [""] for c in COLUMNS[file.stem] if c not in text}
    )


def _minutes(text: str) -> int:
    hours, minutes = text.lstrip("+-").split(":")
    return (int(hours) * 60 + int(minutes)) * (-1 if text[0] == "-" else 1)


def read_scenario(path: Path, overrides: Mapping[str, object] = {}) -> Scenario:
    settings = read_settings(path, overrides)
    tables = {name: _table(path / f"{name}.csv") for name in COLUMNS}
    flights, fleets = tables["flights"], tables["fleets"]
    leaves, lands = (
        flights[end].map(_minutes)
        - (flights[f"{end}_utc_offset"].map(_minutes) if f"{end}_utc_offset" in flights else 0)
        for end in ("departure", "arrival")
    )
    flights["day"] = flights["day"] if settings.horizon == "weekly" else 1
    flights["departure_minute"] = leaves + (flights["day"] - 1) * 1440
    flights["block_minutes"] = (lands - leaves) % 1440
    for column, default in {"family": fleets["fleet"], "cost_per_block_hour": 0, "cost_per_departure": 0}.items():
        fleets[column] = fleets.get(column, default)
    return Scenario(**{name: clean_table(name, table) for name, table in tables.items()}, settings=settings)
