"""How the stages share the time limit, and what they spend beyond it."""

from dataclasses import dataclass

from fleetplan.models.scenario import Scenario


@dataclass(frozen=True)
class TimeShares:
    # The leg plan's, where ODFAM follows: the first share, or up to the second while its gap is over `good_start_gap`.
    # ODFAM improves a plan locally, so it needs a good start more than it needs time.
    before_odfam: float = 0.1
    longest_before_odfam: float = 0.5
    good_start_gap: float = 0.02
    # Where flights may be dropped or moved, each stage's for the schedule as it stands.
    fixed_schedule: float = 0.3
    fewest_moves_seconds: float = 3.0  # for undoing the moves that gain nothing, which is a small MIP
    before_routing: float = 0.6  # for `solve` and `odfam` together, where there is maintenance
    islands: float = 0.6  # after which, without a plan, the islands are joined again
    aside: float = 0.2  # for each of: refuting purity, bounding its cost, and our own bound beside another solver's
    repair: float = 0.1  # for mending last night's plan, beyond the limit
    least_repair_seconds: float = 2.0
    # For finding what must give where there is no plan: what is left of the limit, within these seconds.
    explaining_seconds: tuple[float, float] = (3.0, 90.0)
    one_remedy: float = 0.7  # of what is left of those


@dataclass(frozen=True)
class RoutingParameters:
    least_seconds: float = 10.0  # even beyond the time limit, since a plan that is not routed is no plan
    # A problem this small is solved again in full, for up to this share of the stage's time.
    most_options_to_solve_again: int = 200
    solving_again: float = 0.7
    # Otherwise each round changes the plan a little. It may take this share of the time left to find a plan, and
    # ends at this gap or when it has run so many times as long as that took.
    one_round: float = 0.4
    gap: float = 2e-5
    patience: float = 1.3
    change_charge: float = 0.005  # in a flight's worth, so that fleets which are routed stay as they are
    longest_run: int = 40  # flights; giving up one of more would hardly change an overdue run
    check_margin: float = 1.2  # times the checks that would do if each came at the last moment
    failures_before_nights: int = 2  # of one fleet, after which it is given more nights at its bases in any case
    runs_for_a_night: float = 4.0  # overdue ones that a further night at a base is taken to mend
    # As the stage's time runs out, the charge and the further nights grow by up to these factors.
    last_charge: float = 100.0
    last_nights: float = 6.0
    polishing: float = 2.0  # times as long as it took to route the plan, and at most half the time left


TIME, ROUTING = TimeShares(), RoutingParameters()


def search_seconds(scenario: Scenario) -> float:
    """For `solve` and `odfam` together."""
    return scenario.settings.time_limit * (TIME.before_routing if scenario.has_maintenance else 1.0)
