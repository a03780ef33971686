"""What an optimising stage returns."""

from dataclasses import dataclass, field

import pandas as pd

from fleetplan.models.assignment import ASSIGNMENT_COLUMNS

ROUTING_COLUMNS = ["flight_id", "next_flight_id", "ground_minutes", "maintenance"]
PROGRESS_COLUMNS = ["seconds", "step", "profit", "bound"]
SDM_ITERATION_COLUMNS = [
    "major",
    "minor",
    "seconds",
    "master_value",  # of the restricted master or the second-stage master: not a bound
    "bound",
    "previous_dual_weight",
    "current_dual_weight",
    "new_columns",
    "groups_priced",
]
ODFAM_ITERATION_COLUMNS = ["iteration", "phase", "seconds", "approximate_revenue", "true_revenue", "profit", "bound"]


def relative_gap(profit: float, bound: float | None) -> float | None:
    """How far below the bound the profit may be, as a share of the profit."""
    return None if bound is None else max(bound - profit, 0.0) / max(abs(profit), 1.0)


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan as the optimiser found and valued it. It has not been checked yet."""

    assignment: pd.DataFrame  # in the order of the flights table
    profit: float  # the objective that the stage optimised, net of penalties
    bound: float | None  # proven for that objective and the problem as posed
    method: str  # "fam" or "sdm"
    seconds: float  # of optimisation, this stage and those before it
    notes: tuple[str, ...] = ()  # sentences for the planner, such as why `auto` chose its method
    # the leg plan that the search for network revenue began from; empty if this is the leg plan
    leg_assignment: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=ASSIGNMENT_COLUMNS))
    # the best plan found with no flight dropped or moved, and its profit; empty unless flights may be, and there is one
    fixed_assignment: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=ASSIGNMENT_COLUMNS))
    fixed_profit: float | None = None
    # each flight's successor, and the plan and its profit before routing; empty unless there is maintenance
    routing: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=ROUTING_COLUMNS))
    unrouted_assignment: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=ASSIGNMENT_COLUMNS))
    unrouted_profit: float | None = None
    # fleet, value: the LP's estimate of what one more aircraft would earn; empty if no LP was solved
    aircraft_values: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["fleet", "value"]))
    progress: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PROGRESS_COLUMNS))
    sdm_iterations: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=SDM_ITERATION_COLUMNS))
    odfam_iterations: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=ODFAM_ITERATION_COLUMNS))


@dataclass(frozen=True)
class Progress:
    """One line of live progress. It may be reported from any thread."""

    seconds: float
    step: str
    profit: float | None  # of the best legal plan so far
    bound: float | None
    detail: str = ""

    @property
    def gap(self) -> float | None:
        return None if self.profit is None else relative_gap(self.profit, self.bound)
