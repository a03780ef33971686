"""The bookings table."""

import pandas as pd

from fleetplan.data.reading.cells.dates import dates, iso_date
from fleetplan.data.reading.cells.names import reject_repeats
from fleetplan.data.reading.cells.numbers import numbers
from fleetplan.data.reading.table import Table


def read_booking_rows(table: Table) -> pd.DataFrame:
    table.require("product_id")
    bookings = pd.DataFrame(
        {
            "product_id": table["product_id"],
            "date": _departure_dates(table),
            "bookings": numbers(table, "bookings"),
            "limit": numbers(table, "limit"),
        }
    )
    reject_repeats(table, bookings[["product_id", "date"]], "Keep one row for each product and date.")
    fix = "Give the most that could be sold that day as the limit, or leave it blank if sales never closed."
    table.reject("bookings", bookings["bookings"] > bookings["limit"], "{} is above the row's limit", fix)
    return bookings


def _departure_dates(table: Table) -> "pd.Series[str]":
    """A date only tells one departure from another, so a history may also number its days."""
    if table["date"].str.fullmatch(r"[0-9]{1,4}").all():
        return table["date"]
    day = dates(table, "date")
    return day.map({number: iso_date(number) for number in day.dropna().unique()}).astype("str").fillna("")
