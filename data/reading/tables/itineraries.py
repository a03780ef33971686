"""Tying products to the flights of the horizon."""

import pandas as pd

from fleetplan.data.reading.cells.names import is_among, reject_unknown
from fleetplan.data.reading.schedule.operations import Timetable
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.products import legs_in_order
from fleetplan.models.common.formatting import counted
from fleetplan.models.settings import MINUTES_PER_DAY


def tie_to_flights(table: Table, products: pd.DataFrame, timetable: Timetable) -> pd.DataFrame:
    """The products that can be sold in the horizon, indexed by row number; a row repeats for each day it is sold."""
    legs = legs_in_order(table, products)
    if spaced_names := [name for name in timetable.known_names if " " in name]:
        fix = "Take the spaces out of the flight ids, here and in the flights table."
        spaced = products["legs"].isin(spaced_names)
        table.reject("legs", spaced, "the flight id {} has a space, which in this column separates legs", fix)
        legs = legs[~spaced.loc[legs.index].to_numpy()]
    reject_unknown(table, "legs", legs, timetable.known_names, "flights")
    is_direct = ~products.index.isin(legs.index[~is_among(legs, timetable.flights["flight_id"].tolist())])
    direct_legs = legs[legs.index.isin(products.index[is_direct])]
    _warn_of_gaps(table, direct_legs, timetable.flights)
    if is_direct.all():
        return products
    journeys = _journeys(legs[~legs.index.isin(direct_legs.index)], timetable, table)
    by_day = products.loc[journeys.index].assign(legs=journeys["legs"].array)
    by_day["product_id"] = by_day["product_id"] + journeys["suffix"].array
    tied = pd.concat([products[is_direct], by_day]).sort_index(kind="stable")
    if left_out := len(products) - tied.index.nunique():
        cause = f"left out {counted(left_out, 'product')} whose flights do not operate, or connect, in the horizon"
        table.findings.warn(table.file, cause, row=int(products.index.difference(tied.index)[0]))
    clash = tied["product_id"].duplicated() & products["product_id"].is_unique
    table.reject("product_id", clash, "{} clashes with the id of another product's day", "Rename one of them.")
    return tied


def _warn_of_gaps(table: Table, legs: "pd.Series[str]", flights: pd.DataFrame) -> None:
    codes, names = pd.factorize(legs)
    flight = pd.Index(flights["flight_id"]).get_indexer(names)[codes]
    origin, destination = pd.factorize(pd.concat([flights["origin"], flights["destination"]]))[0].reshape(2, -1)
    gap = (legs.index[1:] == legs.index[:-1]) & (origin[flight[1:]] != destination[flight[:-1]])
    cause = "the legs {} do not connect: one leaves from another station than where the last one landed"
    table.warn("legs", pd.Series(gap, index=legs.index[1:]), cause, "Check the flights and their order.")


def _journeys(legs: "pd.Series[str]", timetable: Timetable, table: Table) -> pd.DataFrame:
    """For each day's first leg, the next operation of each later leg within 24 hours: legs and suffix, by row."""
    # Fare classes share an itinerary, which is therefore followed only once.
    itinerary = table["legs"].loc[legs.index.unique()]
    followed = legs[legs.index.isin(itinerary.drop_duplicates().index)]
    steps = followed.to_frame("name").rename_axis("row").assign(step=followed.groupby(level=0).cumcount().to_numpy())
    flights = timetable.flights[["flight_id", "departure_minute", "block_minutes"]]
    options = steps.reset_index().merge(timetable.names.join(flights, on="flight"), on="name")
    options["lands"] = options["departure_minute"] + options["block_minutes"]
    journeys = options[options["step"] == 0].rename(columns={"flight_id": "legs"})[["row", "suffix", "legs", "lands"]]
    length = steps.groupby(level=0).size()
    for step in range(1, int(length.max())):
        goes_on = journeys["row"].map(length) > step
        onward = _connect(journeys[goes_on], options[options["step"] == step], table)
        journeys = pd.concat([journeys[~goes_on], onward])
    journeys["itinerary"] = itinerary.loc[journeys["row"]].array
    rows = itinerary.to_frame("itinerary").rename_axis("row").reset_index()
    return rows.merge(journeys.drop(columns="row").sort_values("suffix"), on="itinerary").set_index("row")


def _connect(journeys: pd.DataFrame, options: pd.DataFrame, table: Table) -> pd.DataFrame:
    pairs = journeys.merge(
        options[["row", "flight_id", "departure_minute", "lands"]], on="row", suffixes=("_before", "")
    )
    wait = pairs["departure_minute"] - pairs["lands_before"]
    if table.settings.cyclic or table.settings.horizon == "daily":
        wait = wait % table.settings.period_minutes
    pairs = pairs.assign(wait=wait).query(f"0 <= wait < {MINUTES_PER_DAY}").sort_values("wait", kind="stable")
    soonest = pairs.drop_duplicates(["row", "suffix"])
    return soonest.assign(legs=soonest["legs"] + " " + soonest["flight_id"])[journeys.columns]
