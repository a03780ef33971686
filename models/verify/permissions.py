"""Which fleet may fly which flight, and the reason when it may not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools
from fleetplan.models.common.formatting import listed
from fleetplan.models.flight_numbers import flight_number_groups
from fleetplan.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Bar:
    """One reason that keeps fleets off flights."""

    applies: Bools  # flights x fleets
    reason: str  # a template over the columns of `flown_flights`


def find_bars(scenario: Scenario) -> list[Bar]:
    flights, fleets = scenario.flights, scenario.fleets
    too_long = flights["block_minutes"].to_numpy()[:, None] > fleets["max_block_minutes"].to_numpy()
    lock = flights["locked_fleet"].to_numpy(object)[:, None]
    return [
        Bar(
            too_long & ~_economics_says(scenario, allowed=True),
            "its block time of {block_minutes} minutes is over the fleet's limit of {max_block_minutes:g}",
        ),
        Bar(_economics_says(scenario, allowed=False), "the economics table does not allow it"),
        Bar((lock != "") & (lock != fleets["fleet"].to_numpy(object)), "it is locked to {locked_fleet}"),
        Bar(_banned_at(scenario, "origin"), "{origin} forbids that fleet"),
        Bar(_banned_at(scenario, "destination"), "{destination} forbids that fleet"),
    ]


def _economics_says(scenario: Scenario, *, allowed: bool) -> Bools:
    pairs = scenario.economics[(scenario.economics["allowed"] == allowed).fillna(False)]
    flight = pd.Index(scenario.flights["flight_id"]).get_indexer(pd.Index(pairs["flight_id"]))
    fleet = pd.Index(scenario.fleets["fleet"]).get_indexer(pd.Index(pairs["fleet"]))
    says = np.zeros((len(scenario.flights), len(scenario.fleets)), dtype=bool)
    says[flight, fleet] = True
    return says


def _banned_at(scenario: Scenario, end: str) -> Bools:
    bans = scenario.stations.explode("forbidden_fleets")
    return np.column_stack(
        [
            scenario.flights[end].isin(bans["station"][bans["forbidden_fleets"] == fleet])
            for fleet in scenario.fleets["fleet"]
        ]
    )


def usable_fleets(scenario: Scenario, bars: list[Bar]) -> Bools:
    """Flights x fleets: nothing bars the fleet from the flight, nor from another that must fly with the same fleet."""
    barred = pd.DataFrame(np.any([bar.applies for bar in bars], axis=0))
    if scenario.settings.same_fleet_per_flight_number:
        binding = barred & ~scenario.flights[["optional"]].to_numpy(bool).repeat(barred.shape[1], axis=1)
        barred |= binding.groupby(flight_number_groups(scenario)).transform("any")
    return ~barred.to_numpy(bool)


def legality_faults(scenario: Scenario, flown: pd.DataFrame, bars: list[Bar]) -> Iterator[str]:
    fleet = pd.Index(scenario.fleets["fleet"]).get_indexer(pd.Index(flown["fleet"]))
    broken = np.column_stack([bar.applies[flown.index, fleet] for bar in bars])
    illegal = np.flatnonzero(broken.any(axis=1))
    for flight, hits in zip(flown.iloc[illegal].to_dict("records"), broken[illegal], strict=True):
        reasons = dict.fromkeys(bar.reason.format_map(flight) for bar, hit in zip(bars, hits, strict=True) if hit)
        yield (
            f"Flight {flight['flight_id']} ({flight['origin']} to {flight['destination']}) "
            f"may not be flown by {flight['fleet']}: {'; '.join(reasons)}."
        )


def flight_number_faults(scenario: Scenario, flown: pd.DataFrame) -> Iterator[str]:
    if not scenario.settings.same_fleet_per_flight_number:
        return
    grouped = flown.assign(group=flight_number_groups(scenario)[flown.index])
    mixed = grouped[grouped.groupby("group")["fleet"].transform("nunique") > 1]
    for _, legs in mixed.groupby("group"):
        yield (
            f"Flight number {legs['flight_number'].iloc[0]} must keep one fleet, "
            f"but has {listed(legs['fleet'] + ' on ' + legs['flight_id'])}."
        )
