"""Timed legs as the flights of a day or a week."""

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.geography import Geography
from fleetplan.models.scenario import clean_table
from fleetplan.models.settings import MINUTES_PER_DAY


def lay_out(timetable: pd.DataFrame, geography: Geography, days: int) -> pd.DataFrame:
    """A row a flight. Stations and fleets are still numbers, and `clock` is the local minute of departure."""
    local = timetable["leaves"] + geography.utc_offset[timetable["origin"]]
    legs = timetable.assign(clock=local % MINUTES_PER_DAY, day=local // MINUTES_PER_DAY % days + 1)
    # A daily leg has a number to itself; the legs of a route that are not daily share one.
    legs["service"] = np.where(legs["daily"], np.arange(len(legs)), -1)
    legs["number"] = legs.groupby(["origin", "destination", "clock", "service"]).ngroup() + 1
    flights = legs.loc[legs.index.repeat(np.where(legs["daily"], days, 1))]
    flights = flights.assign(day=flights["day"].mask(flights["daily"], flights.groupby(level=0).cumcount() + 1))
    flights = flights.sort_values(["number", "day"], ignore_index=True)
    origin, destination = flights["origin"].to_numpy(), flights["destination"].to_numpy()
    flights["departure_minute"] = (
        (flights["day"] - 1) * MINUTES_PER_DAY + flights["clock"] - geography.utc_offset[origin]
    )
    flights["distance_km"] = geography.distance_km(origin, destination)
    flights["flight_number"] = "FP" + flights["number"].astype(str).str.zfill(4)
    flights["flight_id"] = flights["flight_number"] + ("-" + flights["day"].astype(str) if days > 1 else "")
    return flights.drop(columns=["leaves", "daily", "service"])


def flights_table(flights: pd.DataFrame, geography: Geography) -> pd.DataFrame:
    code = np.array(geography.code)
    lands = flights["departure_minute"] + flights["block_minutes"] + geography.utc_offset[flights["destination"]]
    named = flights.assign(
        origin=code[flights["origin"]],
        destination=code[flights["destination"]],
        departure=clock_text(flights["clock"]),
        arrival=clock_text(lands % MINUTES_PER_DAY),
    )
    return clean_table("flights", named)


def clock_text(minutes: "pd.Series[int]") -> "pd.Series[str]":
    return minutes.map(lambda minute: f"{minute // 60:02d}:{minute % 60:02d}")
