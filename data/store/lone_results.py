"""The files that `fleetplan unconstrain` and `fleetplan allocate` write."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from fleetplan.data.outputs import write_table_csv
from fleetplan.data.outputs.publishing import publishing
from fleetplan.models.demand import Demand
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.revenue.odym import Allocation

ALLOCATION_FORMAT_VERSION = 1


def write_estimates(file: Path, estimates: pd.DataFrame) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=file.parent) as scratch:
        write_table_csv(estimates, Path(scratch, file.name))
        Path(scratch, file.name).replace(file)


def write_allocation(
    folder: Path, products: pd.DataFrame, flights: pd.DataFrame, demand: Demand, allocation: Allocation
) -> None:
    if (folder / "assignment.parquet").exists():
        raise InputError([InputFault(str(folder), "holds the results of a plan", "Give --out another folder.")])
    by_product = products[["product_id", "legs", "fare", "demand_mean"]].assign(
        seats=allocation.seats, passengers=allocation.traffic, spill=allocation.spill
    )
    by_flight = flights[["flight_id", "seats"]].assign(
        bid_price=allocation.bid_prices,
        seats_allocated=demand.uses @ allocation.seats,
        passengers=demand.uses @ allocation.traffic,
    )
    summary = {
        "format_version": ALLOCATION_FORMAT_VERSION,
        "revenue": float(allocation.revenue),
        "bound": float(allocation.bound),
        "gap": float(allocation.gap),
        "passengers": float(allocation.traffic.sum()),
        "spill": float(allocation.spill.sum()),
    }
    with publishing(folder) as new:
        write_table_csv(by_product.assign(revenue=demand.fare * allocation.traffic), new / "allocations.csv")
        write_table_csv(by_flight, new / "bid_prices.csv")
        (new / "summary.json").write_text(json.dumps(summary, indent=2) + "\n")
