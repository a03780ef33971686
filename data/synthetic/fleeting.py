"""The known plan's fleet for each round trip, chosen before any times so that it is pure by construction."""

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from fleetplan.data.synthetic.geography import Geography
from fleetplan.data.synthetic.routes import operations
from fleetplan.data.synthetic.shapes import Blueprint
from fleetplan.models.common.arrays import Floats, Ints

TRUNK_TRIPS_PER_FLEET = 3  # a day


def assign_fleets(
    routes: pd.DataFrame, geography: Geography, blueprint: Blueprint, rng: np.random.Generator
) -> pd.DataFrame:
    """The routes with a `fleet`, by its place in the blueprint. One between two large stations gets several."""
    near, far = routes["near"].to_numpy(), routes["far"].to_numpy()
    stations, days, traffic = len(geography.code), blueprint.days, operations(routes)
    limited = traffic < blueprint.unlimited_operations
    group = _station_group(near, far, np.flatnonzero(limited[near] & limited[far]), stations)
    routes = routes.assign(
        lot=group[np.where(limited[far], far, near)],
        block=np.maximum(geography.block_minutes(near, far), geography.block_minutes(far, near)),
        market=np.minimum(traffic[near], traffic[far]).clip(max=40 * days),
    )
    is_free = ~limited[near] & ~limited[far]
    free = _split(routes[is_free], TRUNK_TRIPS_PER_FLEET * days)
    routes = pd.concat([routes[~is_free], free.assign(lot=stations + np.arange(len(free)))], ignore_index=True)
    fleet_of_lot = _fleet_of_lots(routes, pd.DataFrame(blueprint.fleets), rng)
    return routes.assign(fleet=routes["lot"].map(fleet_of_lot))[["near", "far", "trips", "fleet"]]


def _station_group(near: Ints, far: Ints, binding: Ints, stations: int) -> Ints:
    """Two one-fleet stations with a route between them must have the same fleet."""
    links = sp.csr_array((np.ones(len(binding)), (near[binding], far[binding])), shape=(stations, stations))
    return connected_components(links, directed=False)[1].astype(np.int64)


def _split(routes: pd.DataFrame, most_trips: int) -> pd.DataFrame:
    parts = routes.loc[routes.index.repeat(-(-routes["trips"] // most_trips))]
    return parts.assign(trips=(parts["trips"] - most_trips * parts.groupby(level=0).cumcount()).clip(upper=most_trips))


def _fleet_of_lots(routes: pd.DataFrame, types: pd.DataFrame, rng: np.random.Generator) -> "pd.Series[int]":
    """A lot is a set of routes that share a fleet. Long and busy ones tend to get the large aircraft."""
    lots = routes.groupby("lot").agg(trips=("trips", "sum"), block=("block", "max"), market=("market", "mean"))
    lots["stature"] = np.log(lots["block"]) + 0.6 * np.log(lots["market"]) + rng.normal(0, 0.35, len(lots))
    lots = lots.sort_values("stature", kind="stable")
    by_size = types.sort_values("seats", kind="stable")
    rank = (lots["trips"].cumsum() - lots["trips"] / 2) / lots["trips"].sum()
    wanted = by_size["seats"].to_numpy()[np.searchsorted(by_size["share"].cumsum() / by_size["share"].sum(), rank)]
    misfit = np.abs(np.log(types["seats"].to_numpy() / wanted[:, None]))
    out_of_range = lots["block"].to_numpy()[:, None] > types["max_block_minutes"].to_numpy()
    return pd.Series(_best_fits(np.where(out_of_range, np.inf, misfit)), lots.index)


def _best_fits(misfit: Floats) -> Ints:
    """Each lot's (row's) best fleet. A fleet that is nobody's best takes a lot from one that has several, if it can."""
    fleet = misfit.argmin(axis=1)
    for idle in np.setdiff1d(np.arange(misfit.shape[1]), fleet):
        on_offer = np.where(np.bincount(fleet)[fleet] > 1, misfit[:, idle], np.inf)
        if np.isfinite(on_offer).any():
            fleet[on_offer.argmin()] = idle
    return np.asarray(fleet)
