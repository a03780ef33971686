"""Every rule and every sum, applied to one plan."""

from dataclasses import dataclass

import pandas as pd

from fleetplan.models.scenario import Scenario
from fleetplan.models.verify import money
from fleetplan.models.verify.aircraft import balance_faults, count_aircraft, count_faults
from fleetplan.models.verify.block_hours import block_hour_faults
from fleetplan.models.verify.cover import cover_faults, flown_flights
from fleetplan.models.verify.permissions import find_bars, flight_number_faults, legality_faults, usable_fleets
from fleetplan.models.verify.routing import check_routing
from fleetplan.models.verify.station_types import purity_faults, station_type_pairs


@dataclass(frozen=True, eq=False)
class Verdict:
    """What is wrong with a plan, and what it is worth. Flights without a known fleet add nothing to the figures."""

    faults: tuple[str, ...]  # a sentence for each broken rule; empty if the plan can be flown
    aircraft_used: dict[str, int]  # for every fleet
    station_combinations: int  # station and type pairs, a type being a family or a fleet by purity_by
    cost: float
    leg_revenue: float
    aircraft_cost: float
    change_penalties: float
    station_penalties: float


def check_plan(scenario: Scenario, assignment: pd.DataFrame, routing: pd.DataFrame | None = None) -> Verdict:
    """Check and value `assignment`, however many rules it breaks. Maintenance is checked only with a `routing`."""
    flown = flown_flights(scenario, assignment)
    bars = find_bars(scenario)
    routing_faults, routed_aircraft = ([], None) if routing is None else check_routing(scenario, flown, routing)
    aircraft_used = routed_aircraft or count_aircraft(scenario, flown)
    pairs = station_type_pairs(flown)
    return Verdict(
        faults=(
            *cover_faults(scenario, assignment),
            *count_faults(scenario, aircraft_used),
            *block_hour_faults(scenario, flown),
            *legality_faults(scenario, flown, bars),
            *flight_number_faults(scenario, flown),
            *balance_faults(scenario, flown),
            *purity_faults(scenario, pairs, usable_fleets(scenario, bars)),
            *routing_faults,
        ),
        aircraft_used=aircraft_used,
        station_combinations=len(pairs),
        cost=money.operating_cost(scenario, flown),
        leg_revenue=money.leg_revenue(scenario, flown),
        aircraft_cost=money.ownership_cost(scenario, aircraft_used),
        change_penalties=money.change_penalties(scenario, flown),
        station_penalties=scenario.settings.station_penalty * len(pairs),
    )
