"""How the stages share the time limit, and what they spend beyond it."""

from dataclasses import dataclass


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
    islands: float = 0.6  # after which, without a plan, the islands are joined again
    aside: float = 0.2  # for each of: refuting purity, bounding its cost, and our own bound beside another solver's
    repair: float = 0.1  # for mending last night's plan, beyond the limit
    least_repair_seconds: float = 2.0
    # For finding what must give where there is no plan: what is left of the limit, within these seconds.
    explaining_seconds: tuple[float, float] = (3.0, 90.0)
    one_remedy: float = 0.7  # of what is left of those


TIME = TimeShares()
