"""The routing's parameters. Those that only the compiled annealing reads are in annealing.py."""

from dataclasses import dataclass

# Compiled into the annealing too: after changing these two, touch annealing.py to renew numba's cache.
TIGHT_MINUTES = 10  # of slack beyond the least turn, under which a turn is tight
LONGEST_THROUGH_STOP = 360  # minutes between two legs of a flight number


@dataclass(frozen=True)
class Cooling:
    """Of one annealing: steps for each flight, and the first and last temperature."""

    steps: int
    hot: float
    cold: float


MENDING = (Cooling(300, 200.0, 20.0), Cooling(3000, 500.0, 30.0))  # in minutes overdue; the quick one mostly does
IMPROVING = Cooling(2000, 0.1, 0.003)
