"""The schedule as it stands, which is planned first so that dropping and moving flights can only add to its profit."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from fleetplan.models.diagnosis import diagnose
from fleetplan.models.errors import InfeasibleError, InputError
from fleetplan.models.scenario import Scenario
from fleetplan.models.solution import Progress

Report = Callable[[Progress], None] | None


def fixed(scenario: Scenario, time_limit: float) -> Scenario:
    return replace(
        scenario,
        flights=scenario.flights.assign(optional=False, retime_minutes=0.0),
        settings=scenario.settings.model_copy(update={"time_limit": time_limit}),
    )


def might_have_a_plan(scenario: Scenario) -> bool:
    try:
        diagnose(scenario)
    except (InfeasibleError, InputError):
        return False
    return True


def keeps_schedule(assignment: pd.DataFrame) -> bool:
    return bool((assignment["fleet"] != "").all() and not assignment["shift_minutes"].any())


def without_bound(report: Report) -> Report:
    """The fixed schedule's bound does not hold for the problem as it was posed."""
    return report and (lambda now: report(replace(now, bound=None, step=f"fixed schedule: {now.step}")))
