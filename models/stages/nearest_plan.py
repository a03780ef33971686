"""The legal plan that changes the fewest flights of a given one."""

from dataclasses import replace
from functools import partial

import pandas as pd

from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import Money
from fleetplan.models.fam.plans import agreement, assignment_from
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
    problem = build_problem(scenario, network, Money.none(flights, fleets))
    # Agreement comes in halves, so these are whole numbers, which lets the search round its bound.
    earns = 2 * ((2 * flights + 1) * agreement(wanted, problem) + agreement(legal, problem))
    earns -= problem.options.greatest(earns)[problem.options.bundle]
    model = build_model(replace(problem, money=replace(problem.money, by_option=earns)))
    incumbent = Incumbent(model, Clock.start(seconds), wanted_gap=0.0)
    incumbent.offer_hints(legal, wanted)
    search = Search(incumbent, core_count(scenario.settings.threads), scenario.settings.seed)
    in_parallel([partial(search.run, incumbent.clock)], incumbent.clock)
    best = incumbent.best
    return assignment_from(best.plan, model.problem) if best and best.legal else legal
