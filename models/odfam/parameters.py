"""ODFAM's parameters. Where no other reason is given, a value did best on the benchmarks."""

from dataclasses import dataclass

from fleetplan.models.lp.solving import Effort


@dataclass(frozen=True)
class BendersParameters:
    master: Effort = Effort(2e-5, 3000)
    trusted_gap: float = 0.002  # the columns in hand shape the next cut only once they are this near the bound
    remembered_plans: int = 8  # from the nearest of which a valuation starts
    least_weight: float = 0.01  # of an option in a fractional plan; less is the LP's error
    # The search takes a plan's value to be its upper side less this many times the usual width of the enclosure, so
    # that it seldom stops at a gap which the final enclosure then misses.
    width_margin: float = 1.5
    longest_reserve: float = 0.05  # of the time limit, for that enclosure; the first may have included compiling


@dataclass(frozen=True)
class TightCutParameters:
    least_step: float = 0.05  # of Frank-Wolfe, so that the fractional plan can still follow the master
    first_rounds: int = 3  # of cuts, before the search trusts the lowest one
    kept_cuts: int = 2  # the latest, beside the blend of all before them; each is a dense row
    exact_share: float = 0.3  # of the time, for closing the gap of a small model by branch and bound
    bound_share: float = 0.3  # the least for the bound, as `SelectionParameters` counts
    # Dirichlet weights of the plan's own cut, displacement and the cut with the lowest bound, in the search's objective
    near_blend: tuple[float, float, float] = (0.3, 6.0, 0.7)
    far_blend: tuple[float, float, float] = (0.1, 3.0, 3.0)
    far_chance: float = 0.5
    connection_risk: float = 0.15  # the chance assumed that the other flight of a connection moves against it too
    refresh_share: float = 0.1  # of the search's time, for working those out again as the plan moves
    log_share: float = 0.03  # of the time, for valuing fractional plans, which only the log shows


@dataclass(frozen=True)
class JointLpParameters:
    round: Effort = Effort(2e-5, 1500)  # between two cuts
    # An LP is dived from, and the next form begun, at this error or after so many rounds.
    near: float = 3e-4
    near_rounds: int = 4
    most_rounds: int = 16  # for one form; by then its cut has settled
    # The least shares of the time, as `SelectionParameters` counts: until then, and for each kind of dive on it.
    bound_share: float = 5.0
    dive_share: float = 0.6
    dive_sizes: tuple[float, float] = (0.04, 0.4)  # shares of all options, drawn on a log scale for each move


@dataclass(frozen=True)
class ThesisCutParameters:
    lp_share: float = 0.5  # of the time; the rest is for making the plan whole
    most_iterations: int = 30
    odymp_steps: int = 6  # few, since each takes a valuation of the network
    odymp_tolerance: float = 1e-3  # in hundredths of the cost
    newest_weight: float = 0.1  # from which ODYMp starts for the latest solution
    leg_plan_weight: float = 0.5  # in its approximation (thesis 5.3)
    plr_integer_rounds: int = 5


BENDERS, TIGHT_CUT = BendersParameters(), TightCutParameters()
JOINT_LP, THESIS_CUTS = JointLpParameters(), ThesisCutParameters()
