"""A shortage of aircraft is proven without a solver, but only the solver can say which fleets should grow."""

import contextlib
from collections.abc import Iterator

from fleetplan.models.diagnosis import TooFewAircraftError, diagnose
from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.scenario import Scenario


def diagnose_before_solving(scenario: Scenario) -> None:
    with contextlib.suppress(TooFewAircraftError):
        diagnose(scenario)


@contextlib.contextmanager
def explaining_shortage(scenario: Scenario) -> Iterator[None]:
    """Around a solve. A proven shortage is reported as such even if the solver runs out of time."""
    try:
        yield
    except (InfeasibleError, NoPlanInTimeError) as error:
        try:
            diagnose(scenario)
        except TooFewAircraftError as proof:
            raise InfeasibleError(f"{proof}\n{error}" if isinstance(error, InfeasibleError) else str(proof)) from None
        raise
