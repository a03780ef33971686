"""Each market's demand, shared among its itineraries by a logit model and spread over the fare classes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.itineraries.paths import MOST_LEGS, PathFinder, Paths
from fleetplan.models.network.schedule import build_schedule
from fleetplan.models.scenario import Scenario, clean_table
from fleetplan.models.settings import Settings

# An assumption, to be replaced by the airline's own: the dearer a class, the fewer buy it.
USUAL_FARE_CLASSES = pd.DataFrame(
    {"fare_class": ["Y", "B", "M", "Q"], "relative_fare": [3.5, 2.0, 1.4, 1.0], "share": [0.1, 0.2, 0.3, 0.4]}
)


@dataclass(frozen=True, eq=False)
class ModelledDemand:
    products: pd.DataFrame  # as the scenario's
    unserved_markets: pd.DataFrame  # origin, destination, demand, fare, reason
    markets: int
    itineraries: int


def build_products(scenario: Scenario) -> ModelledDemand:
    """share of itinerary i = exp(u[i]) / sum over its market's itineraries of exp(u)"""
    schedule, markets = build_schedule(scenario), scenario.markets[scenario.markets["demand"] > 0]
    stations = len(schedule.stations)
    origin, destination = (schedule.stations.get_indexer(pd.Index(markets[end])) for end in ("origin", "destination"))
    is_flown = (origin >= 0) & (destination >= 0)
    row_of = np.full(stations**2, -1)
    row_of[(origin * stations + destination)[is_flown]] = np.flatnonzero(is_flown)
    finder, day = PathFinder(scenario, schedule, row_of >= 0), scenario.flights["day"].to_numpy()
    paths = Paths.joined([_best(finder.paths_from(at), day, scenario.settings) for at in range(stations)])
    row, utility = row_of[paths.market], pd.Series(_utility(paths, scenario.settings))
    if not len(row):
        fix = "Use the schedule's station codes, and look at max_stops and the connection times."
        raise InputError([InputFault("markets", "no itinerary serves any market that has demand", fix)])
    weight = np.exp(utility - utility.groupby(row).transform("max")).to_numpy()
    demand = markets["demand"].to_numpy()[row] * weight / np.bincount(row, weight)[row]
    products = _by_fare_class(_leg_names(paths, schedule.flights), demand, markets["fare"].to_numpy()[row], scenario)
    reason = np.where(is_flown, "no itinerary within the limits", "a station has no flights")
    unserved = markets.drop(columns="share").assign(reason=reason)[np.bincount(row, minlength=len(markets)) == 0]
    return ModelledDemand(products, unserved.sort_values("demand", ascending=False), len(markets), len(row))


def _utility(paths: Paths, settings: Settings) -> Floats:
    stops = settings.connection_utility * paths.changes + settings.through_utility * paths.through_stops
    return np.asarray(stops + settings.minute_utility * paths.minutes)


def _best(paths: Paths, day: Ints, settings: Settings) -> Paths:
    """All nonstops, and the `max_itineraries` best of the others for each market and day of departure."""
    key = (paths.market * 8 + day[paths.legs[:, 0]]) * 2 + (has_stops := paths.legs[:, 1] >= 0)
    order = np.lexsort((-_utility(paths, settings), key))
    rank = np.arange(len(key)) - np.searchsorted(key[order], key[order])
    return paths[order[~has_stops[order] | (rank < settings.max_itineraries)]]


def _leg_names(paths: Paths, flights: "pd.Index[str]") -> "pd.Series[str]":
    ids = pd.Series([*flights, ""], dtype="str")
    names = [pd.Series(ids.array[paths.legs[:, leg]]) for leg in range(MOST_LEGS)]
    return (names[0] + " " + names[1] + " " + names[2]).str.rstrip()


def _by_fare_class(legs: "pd.Series[str]", demand: Floats, fare: Floats, scenario: Scenario) -> pd.DataFrame:
    """The ladder is scaled so that each itinerary keeps its demand and the market's mean fare."""
    classes = USUAL_FARE_CLASSES if scenario.fare_classes.empty else scenario.fare_classes
    share, relative = classes["share"].to_numpy() / classes["share"].sum(), classes["relative_fare"].to_numpy()
    products = pd.DataFrame(
        {
            "legs": legs.repeat(len(classes)).array,
            "fare_class": classes["fare_class"].array[np.tile(np.arange(len(classes)), len(legs))],
            "fare": np.outer(fare, relative / (share @ relative)).ravel(),
            "demand_mean": np.outer(demand, share).ravel(),
        }
    )
    ids = products["legs"].str.replace(" ", "+") + "-" + products["fare_class"]
    return clean_table("products", products.assign(product_id=ids))
