"""The files that `fleetplan unconstrain` and `fleetplan allocate` write."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from fleetplan.data.outputs import write_table_csv
from fleetplan.data.outputs.publishing import publishing
from fleetplan.data.outputs.schemas import SCHEMAS
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.outcome import Outcome

ALLOCATION_FORMAT_VERSION = 1
ALLOCATION_COLUMNS = {
    "allocations": ["product_id", "legs", "fare", "demand_mean", "seats", "passengers", "spill", "revenue"],
    "bid_prices": ["flight_id", "seats", "bid_price", "seats_allocated", "passengers"],
    "protection_levels": list(SCHEMAS["protection_levels"]),
}


def write_estimates(file: Path, estimates: pd.DataFrame) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=file.parent) as scratch:
        write_table_csv(estimates, Path(scratch, file.name))
        Path(scratch, file.name).replace(file)


def write_allocation(folder: Path, outcome: Outcome) -> None:
    if (folder / "assignment.parquet").exists():
        raise InputError([InputFault(str(folder), "holds the results of a plan", "Give --out another folder.")])
    summary = {"format_version": ALLOCATION_FORMAT_VERSION} | outcome.summary
    with publishing(folder, lambda _: [f"{name}.csv" for name in ALLOCATION_COLUMNS]) as new:
        for name, table in outcome.tables.items():
            write_table_csv(table[ALLOCATION_COLUMNS[name]], new / f"{name}.csv")
        (new / "summary.json").write_text(json.dumps(summary, indent=2) + "\n")
