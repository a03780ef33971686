"""The legal plan that changes the fewest flights of a given one."""

from functools import partial

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools
from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import Money
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import Network
from fleetplan.models.scenario import Scenario
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.search import Search


def nearest_legal_plan(
    scenario: Scenario, network: Network, wanted: pd.DataFrame, legal: pd.DataFrame, seconds: float
) -> pd.DataFrame:
    """The nearest to `wanted` that is found in `seconds`. The plan `legal` is the start, and settles ties."""
    flights, fleets = len(scenario.flights), len(scenario.fleets)
    cost = (flights + 1.0) * _departures_from(wanted, scenario) + _departures_from(legal, scenario)
    money = Money(np.zeros((flights, fleets)), cost, np.zeros(fleets), 0.0)
    model = build_model(build_problem(scenario, network, money))
    incumbent = Incumbent(model, Clock.start(seconds), wanted_gap=0.0)
    incumbent.offer_hints(legal, wanted)
    search = Search(incumbent, core_count(scenario.settings.threads), scenario.settings.seed)
    in_parallel([partial(search.run, incumbent.clock)], incumbent.clock)
    best = incumbent.best
    return assignment_from(best.plan, model.problem) if best and best.legal else legal


def _departures_from(plan: pd.DataFrame, scenario: Scenario) -> Bools:
    """Flights x fleets: the plan has the flight, and gives it another fleet."""
    fleet = scenario.flights["flight_id"].map(plan.drop_duplicates("flight_id").set_index("flight_id")["fleet"])
    own = pd.Index(scenario.fleets["fleet"]).get_indexer(pd.Index(fleet))[:, None] == np.arange(len(scenario.fleets))
    departs: Bools = fleet.notna().to_numpy()[:, None] & ~own
    return departs
