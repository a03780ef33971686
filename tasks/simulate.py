"""The `simulate` stage: the plan against the leg plan and the current plan, in the booking simulation."""

from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage

_IGNORED = groups.READING | groups.UNCONSTRAINING | groups.HUBS | groups.SEARCH | groups.CUTS | groups.NIGHTLY


def _simulate(inputs: Inputs) -> Contents:
    from fleetplan.models.stages.simulate import simulate_plan

    plans = inputs.table("solution.assignment"), inputs.table("solution.leg_assignment")
    return {"simulation.facts": simulate_plan(inputs.scenario(), *plans, draws=inputs.settings.simulation_draws)}


SIMULATE = Stage(
    "simulate",
    _simulate,
    reads=("scenario", "solution.assignment", "solution.leg_assignment"),
    ignores=_IGNORED - {"seed", "threads"},
)
