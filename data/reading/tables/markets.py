"""The origin and destination that a product states: a check on its legs, or else the way to find its flight."""

import functools
from typing import TypeAlias

import pandas as pd

from fleetplan.data.reading.cells.routes import route_stations
from fleetplan.data.reading.files.header_faults import how_to_add
from fleetplan.data.reading.findings import quoted
from fleetplan.data.reading.table import Table
from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.errors import InputFault

Texts: TypeAlias = "pd.Series[str]"

_ENDS = ("origin", "destination")


def with_market(table: Table) -> Table:
    """With an origin and a destination, if the table has them in one cell."""
    if "route" not in table or any(end in table for end in _ENDS):
        return table.without("route")
    stations = route_stations(table)
    if not (is_route := stations.map(len) > 1).any():
        return table.without("route")
    table.note(f"The origin and destination are those in {table.header('route')}.")
    return table.having(**{end: stations.str[-at].where(is_route, "").astype("str") for at, end in enumerate(_ENDS)})


def on_nonstop_flights(table: Table, flights: pd.DataFrame) -> Table:
    """Rows without legs are markets. Each is put on its nonstop flight, if it has just one."""
    if not all(end in table for end in _ENDS):
        missing = "this required column is missing, and there is no origin and destination to find a flight by"
        table.findings.faults.append(InputFault(table.file, missing, how_to_add(table, "legs"), column="legs"))
        return table
    nonstop = flights.groupby(list(_ENDS))["flight_id"].agg(["first", "size"])
    found = nonstop.reindex(pd.MultiIndex.from_arrays([table[end] for end in _ENDS])).set_axis(table.cells.index)
    count = found["size"].fillna(0).astype(int)

    def cause(row: int) -> str:
        market = f"{table['origin'].loc[row]} to {table['destination'].loc[row]}"
        flown = counted(int(count.loc[row]), "nonstop flight")
        return f"the rows are markets, not itineraries, and {market} has {flown} where it needs one"

    table.reject_once("legs", count != 1, cause, "Give each itinerary a row, with its flight ids in a column legs.")
    table.findings.warn(table.file, "the rows are markets, not itineraries, so each is put on its one nonstop flight")
    table.note("The leg of each row is the nonstop flight from its origin to its destination.")
    return table.having(legs=found["first"].astype("str")).only(count == 1)


def check_markets(table: Table, products: pd.DataFrame, flights: pd.DataFrame) -> None:
    """A name that is no station, such as a city's, cannot be checked, and a market may be named in either direction."""
    if not any(end in table for end in _ENDS) or products.empty:
        return
    by_id = flights.drop_duplicates("flight_id").set_index("flight_id")
    legs = products["legs"][~products.index.duplicated()]
    first, last = legs.str.replace(r" .*", "", regex=True), legs.str.replace(r".* ", "", regex=True)
    flown = {"origin": first.map(by_id["origin"]), "destination": last.map(by_id["destination"])}
    flown = {end: stations.astype("str").str.upper() for end, stations in flown.items()}
    stated = {end: table[end].loc[legs.index].str.upper() for end in _ENDS}
    served = {station.upper() for end in _ENDS for station in flights[end].unique()}
    backwards = (stated["origin"] == flown["destination"]) & (stated["destination"] == flown["origin"])
    unread = table.reading["unused_columns"]
    hint = f" These columns are not read: {listed(map(quoted, unread))}." if unread else ""
    for end in _ENDS:
        differs = flown[end].notna() & (stated[end] != "") & (stated[end] != flown[end])
        cause = functools.partial(
            _mismatch, products["product_id"][~products.index.duplicated()], legs, stated[end], flown[end], end
        )
        fix = f'Correct the legs or the {end}, or map {table.header(end)} to "" in [columns.products].{hint}'
        table.reject(end, differs & stated[end].isin(served) & ~backwards, cause, fix)
        table.warn(end, differs & ~stated[end].isin(served), cause, "Check that both mean the same place.")
    doubt = "the legs {} run from the stated destination to the origin, and are used as they are"
    table.warn("legs", backwards & (stated["origin"] != stated["destination"]), doubt, "Check the direction.")


def _mismatch(ids: Texts, legs: Texts, stated: Texts, flown: Texts, end: str, row: int) -> str:
    verb = "begin" if end == "origin" else "end"
    claim = f"{ids.loc[row]} does not {verb} at its {end} {stated.loc[row]}"
    return f"{claim}: its legs {quoted(legs.loc[row])} {verb} at {flown.loc[row]}"
