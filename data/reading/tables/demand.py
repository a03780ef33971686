"""The products and bookings tables together, tied to the schedule."""

from collections.abc import Mapping

import pandas as pd

from fleetplan.data.reading.cells.names import as_known, reject_unknown
from fleetplan.data.reading.files.sources import Source
from fleetplan.data.reading.schedule.operations import Timetable
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.bookings import read_booking_rows
from fleetplan.data.reading.tables.itineraries import tie_to_flights
from fleetplan.data.reading.tables.legs import with_legs
from fleetplan.data.reading.tables.markets import check_markets, on_nonstop_flights, with_market
from fleetplan.data.reading.tables.products import read_products, require_demand
from fleetplan.models.errors import InputFault
from fleetplan.models.scenario import clean_table


def read_demand(
    sources: Mapping[str, Source], tables: Mapping[str, Table], timetable: Timetable | None
) -> dict[str, pd.DataFrame]:
    """The products, and their bookings. A product that is sold on several days has its history for each."""
    history, table = tables.get("bookings"), tables.get("products")
    if table is None or table.cells.empty:
        if history and len(read_booking_rows(history)) and (table or "products" not in sources):
            fix = f"Give their legs and fares in {table.file if table else 'a products table'}."
            history.findings.faults.append(InputFault(history.file, "there are bookings but no products", fix))
        return {}
    table = with_market(with_legs(table, timetable.known_names if timetable else None))
    if "legs" not in table.cells and table.is_complete and timetable:
        table = on_nonstop_flights(table, timetable.flights)
    products = read_products(table)
    history = as_known(history, "product_id", products["product_id"]) if history else None
    bookings = read_booking_rows(history) if history else clean_table("bookings")
    if history and table.is_complete:
        reject_unknown(history, "product_id", bookings["product_id"], products["product_id"], "products")
    if history or "bookings" not in sources:
        require_demand(table, products, bookings["product_id"])
    if timetable is None or "legs" not in table.cells:
        return {"products": products, "bookings": bookings}
    tied = tie_to_flights(table, products, timetable)
    check_markets(table, tied, timetable.flights)
    if tied is not products:
        sold_as = pd.DataFrame(
            {"listed": products["product_id"].loc[tied.index].array, "product_id": tied["product_id"].array}
        )
        bookings = bookings.rename(columns={"product_id": "listed"}).merge(sold_as, on="listed")
    return {"products": tied, "bookings": bookings}
