"""The LP solvers' parameters. Where no other reason is given, a value was the fastest tried on the benchmarks."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class SolverChoice:
    simplex_columns: int = 1500  # up to here simplex is as quick as the first-order method, and exact
    interior_root_columns: int = 4000  # from here HiGHS solves a MIP's root sooner by its interior-point method


class FirstOrderParameters(NamedTuple):  # which compiled code can read
    # Steps between restarts. Runs must go on growing, or the slowest oscillations of the duals are never damped.
    shortest_run: int = 40
    usual_run: int = 160
    longest_run: int = 1000
    early_run_share: float = 0.6  # of the steps so far, up to the usual run
    late_run_share: float = 0.15  # the same beyond it

    step_size: float = 0.998  # of the longest steps that are sure to converge
    least_row_size: float = 0.6  # stands in for the norm of a row that only settled columns touch
    count_share: float = 0.8  # how much the plane count shortens a typical flight's step, where a node shortens it by 1

    # The working set. Reduced costs are in primal weights, since one of those moves a column all the way in a step.
    near_reduced_cost: float = 0.02  # up to here a column takes full steps
    first_drift: float = 0.2  # how far a reduced cost is taken to move in the first run from a warm start
    idle_step_share: float = 0.1  # for a column that only might enter; short steps there let its rows take longer ones

    # At a restart the primal weight moves halfway, on a log scale, to the ratio of the dual move to the primal one.
    weight_smoothing: float = 0.5
    most_weight_change: float = 2.0  # as a factor, since one run says little
    violation_scale: float = 10.0  # aircraft of mean violation that count as a relative gap of 1


SOLVER_CHOICE, FIRST_ORDER = SolverChoice(), FirstOrderParameters()
