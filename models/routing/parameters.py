"""The routing's parameters. They are plain constants, since compiled code reads them."""

from dataclasses import dataclass

TIGHT_MINUTES = 10  # of slack beyond the least turn, under which a turn is tight
LONGEST_THROUGH_STOP = 360  # minutes between two legs of a flight number
MEAN_DELAY = 30.0  # minutes. If delays are exponential, exp(-slack / this) of them reach the next flight
TIGHT_COST = 0.2  # added for a tight turn
THROUGH_GAIN = 1.2  # for keeping a flight number on its aircraft: as much as the tightest turn costs
AIRCRAFT_COST = 50.0  # so that no spare aircraft is used only to ease turns
OVERDUE_MINUTES = 400  # added for each overdue check, so that few late ones are better than many
REACH = 40  # arrivals, either way in time, from which the other aircraft is drawn
STRETCH_CHANCE = 0.2  # that a stay at a base is made a period longer, for a check


@dataclass(frozen=True)
class Cooling:
    """Of one annealing: steps for each flight, and the first and last temperature."""

    steps: int
    hot: float
    cold: float


MENDING = (Cooling(300, 200.0, 20.0), Cooling(3000, 500.0, 30.0))  # in minutes overdue; the quick one mostly does
IMPROVING = Cooling(2000, 0.1, 0.003)
