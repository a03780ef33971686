"""Someone else's routing, as it stands: its faults are for the checker to list."""

import tempfile
from os import PathLike
from pathlib import Path

import pandas as pd

from fleetplan.data.reading.cells.names import truths, without_decimals
from fleetplan.data.reading.cells.numbers import MINUTES, whole_numbers
from fleetplan.data.reading.findings import Findings
from fleetplan.data.reading.schemas import ROUTING
from fleetplan.data.reading.standalone import load_alone
from fleetplan.models.scenario import Reading
from fleetplan.models.settings import Settings


def read_routing(
    given: pd.DataFrame | str | PathLike[str], settings: Settings, warnings: list[str], account: list[Reading]
) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):  # by way of a file, so that it meets the same checks
        with tempfile.TemporaryDirectory() as scratch:
            given.to_parquet(file := Path(scratch, "routing.parquet"), index=False)
            return read_routing(file, settings, warnings, account)
    findings = Findings(warnings=warnings, readings=account)
    if table := load_alone(Path(given), ROUTING, settings, findings):
        table.require("flight_id")
        table = without_decimals(table, "flight_id", "next_flight_id")
        goes_on = table.only(table["next_flight_id"] != "")
        routing = pd.DataFrame({column: table[column] for column in ("flight_id", "next_flight_id")}).assign(
            ground_minutes=whole_numbers(goes_on, "ground_minutes", unit=MINUTES).astype("Int64"),
            maintenance=truths(table, "maintenance").fillna(False).astype(bool),
        )
    findings.raise_faults()
    return routing.reset_index(drop=True)
