"""What is particular to the on-time extracts of the US Bureau of Transportation Statistics."""

from fleetplan.data.reading.exports import BTS
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import counted

US_AND_TERRITORIES = {"US", "PR", "VI", "GU", "AS", "MP"}


def is_bts(table: Table) -> bool:
    return table.schema.export == BTS.export


def as_scheduled(table: Table) -> Table:
    """With the carrier and number that were scheduled, where another airline flew the flight on the day."""
    table.require("flight_number")
    carrier = table["carrier" if "carrier" in table else "marketing_carrier"]
    swapped = table["scheduled_carrier"] != ""
    if swapped.any():
        table.note(f"Took the scheduled carrier for {counted(int(swapped.sum()), 'row')} flown by a substitute.")
    number = table["flight_number"].mask(
        swapped & (table["scheduled_flight_number"] != ""), table["scheduled_flight_number"]
    )
    return table.having(
        carrier=carrier.mask(swapped, table["scheduled_carrier"]),
        flight_number=number.str.replace(r"\.0+$", "", regex=True),
    )
