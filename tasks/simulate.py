"""The `simulate` stage: the plan against the leg, fixed-schedule and current plans, in the booking simulation."""

from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage

_IGNORED = groups.READING | groups.UNCONSTRAINING | groups.HUBS | groups.SEARCH | groups.CUTS | groups.NIGHTLY
_PLANS = ("solution.assignment", "solution.leg_assignment", "solution.fixed_assignment")


def _simulate(inputs: Inputs) -> Contents:
    from fleetplan.models.stages.simulate import simulate_plan

    plans = map(inputs.table, _PLANS)
    routing = inputs.table("solution.routing")
    return {
        "simulation.facts": simulate_plan(
            inputs.scenario(),
            *plans,
            routing=None if routing.empty else routing,
            draws=inputs.settings.simulation_draws,
        )
    }


SIMULATE = Stage(
    "simulate",
    _simulate,
    reads=("scenario", *_PLANS, "solution.routing"),
    ignores=(_IGNORED | groups.ITINERARIES) - {"seed", "threads"},
)
