"""What purity costs: the bound that holds without it."""

from dataclasses import replace

import numpy as np

from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import Money
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import Network
from fleetplan.models.scenario import Scenario
from fleetplan.models.search.parameters import RELAXATION
from fleetplan.models.search.relaxation import relax


def bound_without_purity(scenario: Scenario, network: Network, money: Money, clock: Clock) -> float | None:
    """None if time ran out first, since a loose bound would overstate the cost."""
    if clock.expired():
        return None
    unlimited = replace(
        scenario,
        settings=scenario.settings.model_copy(update={"purity": "none"}),
        stations=scenario.stations.assign(max_fleets=np.nan),
    )
    model = build_model(build_problem(unlimited, network, money))
    root = relax(model, model.problem.options.every, None, RELAXATION.root, clock)
    return None if clock.expired() else lagrangian_bound(model, root.iterate.duals).bound
