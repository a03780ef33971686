"""The largest input that is read. Each limit is well above a large airline's week."""

from pathlib import Path

from fleetplan.data.reading.findings import refusal

MOST_FILE_BYTES = 1_000_000_000
MOST_FLIGHTS = 150_000
MOST_COLUMNS = 1_000
MOST_ROWS = {
    "flights": 2_000_000,  # before the dates outside the horizon are left out
    "fleets": 200,
    "stations": 50_000,
    "products": 10_000_000,
    "bookings": 30_000_000,
    "economics": 10_000_000,
    "markets": 2_000_000,
    "fare_classes": 50,
    "routing": MOST_FLIGHTS,
    "plan": MOST_FLIGHTS,
    "capacities": MOST_FLIGHTS,
}


def check_size(file: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        fix = "Leave out what the plan does not need, or split the scenario."
        raise refusal(file, f"too large: {size:,} {unit}, and the limit is {limit:,}", fix)


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.name, path.stat().st_size, MOST_FILE_BYTES, "bytes")
        return path.read_bytes()
    except OSError as error:
        raise refusal(str(path), f"cannot be read ({error.strerror})", "Check the path and its permissions.") from None
