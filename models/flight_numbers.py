"""Which flights are legs of one flight number."""

import numpy as np

from fleetplan.models.common.arrays import Ints
from fleetplan.models.common.graphs import components
from fleetplan.models.scenario import Scenario

LONGEST_STOP_MINUTES = 360


def flight_number_groups(scenario: Scenario) -> Ints:
    """A group for each flight. A flight without a number is a group of its own.

    In a weekly schedule each day's operation of a number is a group. A leg that carries on after midnight, from
    where the number's previous leg landed, belongs to the day on which the operation began.
    """
    settings = scenario.settings
    flights = scenario.flights.reset_index(drop=True).rename_axis("flight").reset_index()
    legs = flights[flights["flight_number"] != ""]
    links = legs.iloc[:0].assign(flight_next=0)
    if settings.horizon == "weekly":
        links = legs.merge(
            legs, left_on=["flight_number", "destination"], right_on=["flight_number", "origin"], suffixes=("", "_next")
        )
        stop = links["departure_minute_next"] - links["departure_minute"] - links["block_minutes"]
        stop = stop % settings.period_minutes if settings.cyclic else stop
        links = links[stop.between(0, LONGEST_STOP_MINUTES)]
        legs = legs[~legs["flight"].isin(links["flight_next"])]
    first_leg = legs.groupby(["flight_number", "day"])["flight"].transform("first")
    return components(
        len(flights),
        np.concatenate([legs["flight"], links["flight"]]),
        np.concatenate([first_leg, links["flight_next"]]),
    )
