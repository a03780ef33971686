"""The reasons for which a schedule has no plan that can be seen without a solver. Each one is a proof."""

from fleetplan.models.common.formatting import counted
from fleetplan.models.diagnosis.aircraft import aircraft_shortages
from fleetplan.models.diagnosis.balance import check_stations_balance, stranded_fleets
from fleetplan.models.diagnosis.block_hours import block_hour_conflicts
from fleetplan.models.diagnosis.maintenance import unmaintainable_flights
from fleetplan.models.diagnosis.permissions import split_flight_numbers, unflyable_flights
from fleetplan.models.diagnosis.rules import gather_rules
from fleetplan.models.diagnosis.station_types import crowded_stations
from fleetplan.models.errors import InfeasibleError
from fleetplan.models.scenario import Scenario

__all__ = ["TooFewAircraftError", "diagnose"]

_MOST_REASONS_OF_A_KIND = 25


class TooFewAircraftError(InfeasibleError):
    """Nothing was found wrong but the number of aircraft. A solver can tell how many more of each fleet would do."""


def diagnose(scenario: Scenario) -> None:
    """Raise `InputError` if a repeating schedule does not balance, and `InfeasibleError` if it cannot be flown.

    Returning does not promise that there is a plan.
    """
    rules = gather_rules(scenario)
    unflyable = _first(unflyable_flights(rules)) + _first(split_flight_numbers(rules))
    check_stations_balance(rules, also=unflyable)
    conflicts = unflyable + _first(stranded_fleets(rules)) + _first(crowded_stations(rules))
    conflicts += _first(block_hour_conflicts(rules)) + unmaintainable_flights(rules)
    if reasons := conflicts + _first(aircraft_shortages(rules)):
        error = InfeasibleError if conflicts else TooFewAircraftError
        raise error("\n".join(["No plan can fly this schedule.", *(f"- {reason}" for reason in reasons)]))


def _first(reasons: list[str]) -> list[str]:
    rest = len(reasons) - _MOST_REASONS_OF_A_KIND
    return reasons if rest <= 0 else [*reasons[:-rest], f"... and {counted(rest, 'more case')} like these."]
