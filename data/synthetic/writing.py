"""A scenario as a folder of plain CSV."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.schedule import clock_text
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.scenario import COLUMNS, FLEET_LISTS, Scenario
from fleetplan.models.settings import MINUTES_PER_DAY, Settings

MANIFEST = ".synthetic.json"  # the SHA-256 of each file written, by which a later call knows its own


def write_scenario(scenario: Scenario, folder: Path, known_plan: pd.DataFrame | None = None) -> None:
    """Write the tables, scenario.toml and known_plan.csv. Only files that an earlier call wrote are ever replaced."""
    files = {f"{name}.csv": _csv(table) for name, table in _tables(scenario).items() if not table.empty}
    files["scenario.toml"] = _toml(scenario.settings)
    if known_plan is not None:
        files["known_plan.csv"] = _csv(known_plan)
    try:
        for stale in _own_files(folder, set(files)) - set(files):
            (folder / stale).unlink()
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        digests = {name: _digest(content) for name, content in files.items()}
        (folder / MANIFEST).write_bytes(json.dumps(digests, indent=1).encode())
    except OSError as error:
        fault = InputFault(str(folder), f"cannot be written as a folder: {error.strerror}", "Choose another path.")
        raise InputError([fault]) from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _own_files(folder: Path, to_write: set[str]) -> set[str]:
    """The files of an earlier call. Raises if going on would lose anything else."""
    present = {path.name for path in folder.iterdir()} if folder.exists() else set()
    digests, fix = _read_manifest(folder), "Choose a new or empty folder."
    if present and not digests:
        raise InputError([InputFault(str(folder), "is not empty, and was not written by the generator", fix)])
    at_stake = present & (to_write | set(digests))
    changed = [name for name in sorted(at_stake) if _digest((folder / name).read_bytes()) != digests.get(name)]
    if changed:
        cause = "is not as the generator wrote it, and would be lost"
        raise InputError(InputFault(str(folder / name), cause, fix) for name in changed)
    return at_stake


def _read_manifest(folder: Path) -> dict[str, str]:
    try:
        digests = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return digests if isinstance(digests, dict) else {}


def _tables(scenario: Scenario) -> dict[str, pd.DataFrame]:
    tables: dict[str, pd.DataFrame] = {name: getattr(scenario, name) for name in COLUMNS}
    stations = scenario.stations.assign(**{column: scenario.stations[column].map(" ".join) for column in FLEET_LISTS})
    flights = _with_offsets(scenario)
    optional = np.where(flights["optional"], "true", "false" if flights["optional"].any() else "")
    return tables | {"flights": flights.assign(optional=optional), "stations": stations}


def _with_offsets(scenario: Scenario) -> pd.DataFrame:
    """Flights as the input format has them: UTC offsets in place of UTC minutes."""
    flights, half_day = scenario.flights.copy(), MINUTES_PER_DAY // 2
    leaves = flights.pop("departure_minute")
    ahead = {
        "departure": (flights["day"] - 1) * MINUTES_PER_DAY + _minutes(flights["departure"]) - leaves,
        "arrival": (_minutes(flights["arrival"]) - leaves - flights.pop("block_minutes") + half_day) % MINUTES_PER_DAY
        - half_day,
    }
    for end, offset in ahead.items():
        flights[f"{end}_utc_offset"] = np.where(offset < 0, "-", "+") + clock_text(offset.abs())
    return flights if scenario.settings.horizon == "weekly" else flights.drop(columns="day")


def _minutes(clock: "pd.Series[str]") -> "pd.Series[int]":
    return clock.str[:2].astype(int) * 60 + clock.str[3:].astype(int)


def _csv(table: pd.DataFrame) -> bytes:
    """Without its blank columns, and whole numbers without a decimal point."""
    table = table.loc[:, (table.notna() & (table != "")).any()]
    whole = [name for name, column in table.select_dtypes(float).items() if (column.dropna() % 1 == 0).all()]
    return table.astype(dict.fromkeys(whole, "Int64")).to_csv(index=False, lineterminator="\n").encode()


def _toml(settings: Settings) -> bytes:
    chosen = {"horizon": settings.horizon} | settings.model_dump(mode="json", exclude_defaults=True)
    lines = ["# A synthetic scenario: no real airline's data.", *(f"{k} = {json.dumps(v)}" for k, v in chosen.items())]
    return "\n".join([*lines, ""]).encode()
