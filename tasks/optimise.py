"""The stages that optimise: `solve` for leg revenue, `odfam` for network revenue, and `routing` for maintenance.

Their `start`, the last good plan, is a hint and is not in the key. If it were, a nightly run would never find the
night before in the cache; and a cached plan, with its bound, holds wherever its search began.
"""

import functools

import pandas as pd

from fleetplan.models.errors import SolverError
from fleetplan.models.scenario import Scenario
from fleetplan.models.solution import Solution
from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage, contents_of

_READS = ("scenario", "network", "hubs")
_IGNORED = groups.READING | groups.ITINERARIES | groups.UNCONSTRAINING | groups.SIMULATION | groups.NIGHTLY


def _checked(scenario: Scenario, solution: Solution) -> Contents:
    """A plan that breaks a rule must fail here: once cached, it would fail every later run as well."""
    from fleetplan.models.verify import check_plan

    if faults := check_plan(scenario, solution.assignment, None if solution.routing.empty else solution.routing).faults:
        raise SolverError("\n".join(["The checker refused the solver's plan:", *faults]))
    return contents_of("solution", solution)


def _optimise(name: str, start: pd.DataFrame | None, inputs: Inputs) -> Contents:
    from fleetplan.models.network.time_space import Network
    from fleetplan.models.sdm.hubs import Hubs
    from fleetplan.models.stages import odfam, routing, solve
    from fleetplan.models.stages.diagnosing import explaining_shortage

    scenario = inputs.scenario()
    given = scenario, inputs.record("network", Network), inputs.record("hubs", Hubs)
    with inputs.watch(name, inputs.settings.time_limit) as report:
        if name == "solve":
            with explaining_shortage(scenario):
                return _checked(scenario, solve.solve(*given, start=start, report=report))
        go_on = odfam.improve if name == "odfam" else routing.route
        return _checked(scenario, go_on(*given, inputs.record("solution", Solution), start=start, report=report))


def solve_stage(start: pd.DataFrame | None) -> Stage:
    return Stage("solve", functools.partial(_optimise, "solve", start), reads=_READS, ignores=_IGNORED | groups.CUTS)


def odfam_stage(start: pd.DataFrame | None) -> Stage:
    return Stage("odfam", functools.partial(_optimise, "odfam", start), reads=(*_READS, "solution"), ignores=_IGNORED)


def routing_stage(start: pd.DataFrame | None) -> Stage:
    return Stage(
        "routing", functools.partial(_optimise, "routing", start), reads=(*_READS, "solution"), ignores=_IGNORED
    )
