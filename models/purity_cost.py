"""What purity costs: the bound that holds without it."""

from dataclasses import replace

import numpy as np

from fleetplan.models.money import Money
from fleetplan.models.network import Network
from fleetplan.models.problem import build_problem
from fleetplan.models.scenario import Scenario
from fleetplan.models.search.bound import lagrangian_bound
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import compile_fam
from fleetplan.models.search.relaxation import ROOT, relax


def bound_without_purity(scenario: Scenario, network: Network, money: Money, clock: Clock) -> float | None:
    """None if time ran out first, since a loose bound would overstate the cost."""
    if clock.expired():
        return None
    unlimited = replace(
        scenario,
        settings=scenario.settings.model_copy(update={"purity": "none"}),
        stations=scenario.stations.assign(max_fleets=np.nan),
    )
    model = compile_fam(build_problem(unlimited, network, money))
    root = relax(model, model.problem.legal, None, ROOT, clock)
    return None if clock.expired() else lagrangian_bound(model, root.iterate.duals).bound
