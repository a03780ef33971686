"""The connections that a passenger could sensibly make."""

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.geography import Geography
from fleetplan.models.common.arrays import Floats, Ints

SHORTEST_CONNECTION, LONGEST_CONNECTION = 30, 210
MOST_ONWARD_FLIGHTS = 60  # weighed for each arrival, which keeps the work linear at the largest hubs
MOST_CIRCUITY = 1.7
NO_LEG = -1


def find_itineraries(
    flights: pd.DataFrame, geography: Geography, period: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """Itineraries x 3 flights (the last being NO_LEG with one stop), and how attractive each is."""
    first, second = _connections(flights, period, rng)
    one_stop, appeal = _sensible(np.column_stack([first, second, np.full_like(first, NO_LEG)]), flights, geography)
    onward = np.full(len(flights), NO_LEG)
    onward[one_stop[:, 0]] = one_stop[:, 1]
    extended = np.column_stack([one_stop[:, :2], onward[one_stop[:, 1]]])
    two_stop, lesser_appeal = _sensible(extended[extended[:, 2] != NO_LEG], flights, geography)
    return np.vstack([one_stop, two_stop]), np.concatenate([appeal, 0.05 * lesser_appeal])


def journey_ends(legs: Ints, flights: pd.DataFrame) -> tuple[Ints, Ints]:
    last = legs[np.arange(len(legs)), (legs != NO_LEG).sum(axis=1) - 1]
    return flights["origin"].to_numpy()[legs[:, 0]], flights["destination"].to_numpy()[last]


def _connections(flights: pd.DataFrame, period: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    # One sorted time line for all stations, each with two periods so that connections wrap round the end.
    leaves = flights["origin"].to_numpy() * 2 * period + flights["departure_minute"].to_numpy() % period
    time_line = np.concatenate([leaves, leaves + period])
    order = np.argsort(time_line, kind="stable")
    lands = (flights["departure_minute"] + flights["block_minutes"]).to_numpy() % period
    lands = lands + flights["destination"].to_numpy() * 2 * period
    start, end = np.searchsorted(time_line[order], [lands + SHORTEST_CONNECTION, lands + LONGEST_CONNECTION])
    stride = np.maximum((end - start) / MOST_ONWARD_FLIGHTS, 1)[:, None]
    place = start[:, None] + (stride * (np.arange(MOST_ONWARD_FLIGHTS) + rng.random(stride.shape))).astype(np.int64)
    place = rng.permuted(place, axis=1)
    arriving, column = np.nonzero(place < end[:, None])
    return arriving, order[place[arriving, column]] % len(flights)


def _sensible(legs: Ints, flights: pd.DataFrame, geography: Geography) -> tuple[Ints, Floats]:
    origin, destination = journey_ends(legs, flights)
    flown = (flights["distance_km"].to_numpy()[legs] * (legs != NO_LEG)).sum(axis=1)
    circuity = flown / geography.distance_km(origin, destination)
    keep = (origin != destination) & (circuity <= MOST_CIRCUITY)
    return legs[keep], circuity[keep] ** -4.0
