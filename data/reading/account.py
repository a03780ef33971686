"""The account of how a scenario was read, as lines for the terminal."""

from collections.abc import Iterable

from fleetplan.models.common.formatting import counted
from fleetplan.models.scenario import Reading


def account_lines(readings: Iterable[Reading]) -> list[str]:
    lines = []
    for reading in readings:
        if reading["table"] is None:
            lines.append(f"{reading['source']}: not used")
            continue
        lines.append(f"{reading['source']}: read as {reading['table']}, {counted(reading['rows'], 'row')}")
        columns = [name if name == column else f"{name!r} as {column}" for name, column in reading["columns"].items()]
        lines += [f"  Columns: {', '.join(columns)}"] if columns else []
        lines += [f"  {note}" for note in reading["notes"]]
        lines += [f"  Not used: {_names(reading)}"] if reading["unused_columns"] else []
    return lines


def unused_lines(readings: Iterable[Reading]) -> list[str]:
    """Only what was not used."""
    return [
        f"Not used: {reading['source']}"
        if reading["table"] is None
        else f"Not used in {reading['source']}: {_names(reading)}"
        for reading in readings
        if reading["table"] is None or reading["unused_columns"]
    ]


def _names(reading: Reading) -> str:
    return ", ".join(map(repr, reading["unused_columns"]))
