"""The inputs that a night was planned from, kept in its folder for the next night to be compared with."""

import json
from pathlib import Path

import pandas as pd

from fleetplan.models.outcome import Outcome
from fleetplan.models.outcome.input_changes import KEYS, RunInputs

INPUTS_FOLDER = "inputs"
_SETTINGS_FILE = "settings.json"
# By input table: the result table that repeats some of its columns, and which.
_IN_RESULTS = {
    "flights": ("assignment", "flight_id origin destination departure arrival day block_minutes current_fleet"),
    "fleets": ("fleet_use", "fleet family seats aircraft"),
    "products": ("allocations", "product_id legs fare demand_mean"),
}


def write_inputs(run: Path, inputs: RunInputs) -> None:
    folder = run / INPUTS_FOLDER
    folder.mkdir()
    for name, table in inputs.tables.items():
        table.to_parquet(folder / f"{name}.parquet", index=False)
    (folder / _SETTINGS_FILE).write_text(json.dumps(inputs.settings, indent=2) + "\n", encoding="utf-8")


def read_inputs(run: Path, outcome: Outcome) -> RunInputs:
    """A run that kept no inputs, or whose copy is damaged, gives what its results repeat of them."""
    folder = run / INPUTS_FOLDER
    try:
        tables = {name: pd.read_parquet(folder / f"{name}.parquet") for name in KEYS}
        return RunInputs(tables, dict(json.loads((folder / _SETTINGS_FILE).read_bytes())))
    except (OSError, TypeError, ValueError):
        tables = {
            name: outcome.tables[result].rename(columns={"aircraft_owned": "aircraft"}).filter(columns.split())
            for name, (result, columns) in _IN_RESULTS.items()
            if result in outcome.tables
        }
        return RunInputs(tables, outcome.summary["settings"], complete=False)
