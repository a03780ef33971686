"""The search's parameters. They decide how soon a good plan is found, never whether a plan or a bound is valid.

Where no other reason is given, a value did best among those tried on the benchmarks. Money is measured in an aircraft's
worth (`Model.aircraft_worth`), so that no value depends on the currency, and the size of a subproblem in open options.
"""

from dataclasses import dataclass

from fleetplan.models.lp.solving import Effort


@dataclass(frozen=True)
class RelaxationParameters:
    root: Effort = Effort(1e-4, 5000)  # enough to dive from; the bound is sharpened later
    fine: Effort = Effort(2e-6, 5000)  # well inside the default gap
    first_step: Effort = Effort(6e-5, 1200)  # of a dive, which may start far from the root
    step: Effort = Effort(6e-5, 400)
    least_slack: float = 0.01  # aircraft; less is the LP's own error
    # A step is solved again, with a larger primal weight, if its error is this large and has grown by this factor.
    suspect_error: float = 1e-3
    suspect_growth: float = 3.0
    rising_weight: float = 10.0
    # Of the change in the primal weight during one LP, this power is handed on to the next, after this cap.
    weight_smoothing: float = 0.4
    most_weight_rise: float = 4.0


@dataclass(frozen=True)
class DiveParameters:
    whole: float = 0.03  # a weight this close to 0 or 1 is taken as whole, since the LP is only approximate
    # A step rounds up this share of the options whose weight is above `leaning`,
    batch: float = 0.6
    leaning: float = 0.6
    least_batch: float = 0.06  # or this share of all that are fractional: so few seldom meet on one rotation
    order_noise: float = 0.02  # added to the weights, so that no two dives round in the same order
    # If no weight reaches `weak`, a step rounds down the smallest ones instead, this share of them.
    weak: float = 0.3
    weak_batch: float = 1 / 3
    # Fleets are ordered by the share of flights that they may fly, plus these times their size and a random number.
    order_by_size: float = 0.1
    order_by_chance: float = 0.12
    slack_rise: float = 0.3  # aircraft; a fleet whose rounding needs more is put back, and rounded a little later
    retries: int = 4
    # A remainder this small goes to branch and bound, for this long and to this gap.
    finish_options: int = 900
    finish_seconds: float = 0.8
    finish_gap: float = 1e-5
    # Under a station penalty, a type with less presence than `rare` is barred, the rarest `rare_batch` in each step.
    rare: float = 0.22
    rare_batch: float = 0.3
    # The spread of the random change to each profit, in a flight's worth. Where only aircraft count, all is a tie.
    perturbation: float = 1e-3
    tie_perturbation: float = 0.03
    move_charge: float = (
        3e-3  # in a flight's worth, and as much again for the longest move; it must outweigh the spread
    )


@dataclass(frozen=True)
class StationParameters:
    clear: float = 0.01  # a station is in doubt if more than this share of its flights lies outside its leading types
    batch: float = 0.1  # of the stations in doubt, settled in one step
    least_batch: float = 0.015  # of all stations with a limit
    batch_factor: int = 3  # by which a batch shrinks when it costs too much, and may then grow again
    alternatives: int = 3  # leading types that a single costly station tries to do without
    bearable_cost: float = 0.5  # of one step of the first dive
    use_noise: float = 0.05  # log-normal, on each type's flights, so that close calls go both ways
    clarity_power: tuple[float, float] = (1.5, 6.0)  # drawn for each dive, since no one value suits every network

    # The search among the stations' types
    judging: Effort = Effort(2e-5, 800)
    least_gain: float = 0.003  # less is the LP's own error
    freed_share: tuple[float, float] = (0.1, 0.5)  # of the stations with a limit, drawn for each move
    bearable_costs: tuple[float, float] = (0.01, 0.5)  # drawn for each move, on a log scale
    size_odds: float = 0.05  # flights that each operation counts as moved, so that any station may be freed
    reuse_chance: float = 0.5  # that a whole dive keeps the best types so far


@dataclass(frozen=True)
class NeighbourhoodParameters:
    # First sizes of those that branch and bound solves. They grow while it ends early, and shrink when it does not end.
    fleets_size: float = 1200
    disagreement_size: float = 800
    stations_size: float = 1000
    time_band_size: float = 1200
    mip_seconds: float = 1.2
    early_share: float = 0.25  # of those seconds
    growth: float = 1.15
    shrinkage: float = 0.8
    least_size: float = 50
    mip_gap_share: float = 0.002  # of the search's own gap
    # Sizes of those that a dive solves: a share of all options, and a cap.
    small_dive: tuple[float, float] = (1 / 7, 2000)
    large_dive: tuple[float, float] = (1 / 3, 8000)
    station_dive: tuple[float, float] = (1 / 3, 4000)
    retyped_stations: tuple[float, float] = (1 / 4, 4)  # a share of the ruled stations, and a least number
    most_options_to_retype: int = 30_000  # beyond this, reopening every flight costs as much as a whole dive
    size_factor: tuple[float, float] = (0.6, 1.4)  # drawn for each move

    # The options of least reduced cost that a move may use, a bundle on average. A repair needs more.
    candidates: tuple[int, ...] = (3, 4, 8)
    repair_candidates: tuple[int, ...] = (4, 8, 16)
    least_weight: float = 0.01  # an option with more in the root LP is always a candidate

    fleet_counts: tuple[int, ...] = (2, 2, 3, 3, 4)  # the least fleets in one neighbourhood, drawn from these
    fleets_fill: tuple[float, float] = (0.75, 1.5)  # fleets are added up to this share of the size, and cut at this
    candidate_weight: float = 0.05  # what a candidate counts for, beside the LP's weight, in finding related fleets
    least_disagreement: float = 0.02  # so that a bundle on which the LP agrees may still be drawn
    suggesting_weight: tuple[float, float] = (0.01, 0.2)  # above a draw from these, the LP suggests an option
    distant_odds: float = 0.01  # of a station that has nothing to do with the one drawn
    troubled_odds: float = 100.0  # times, for a station at which the plan needs slack


@dataclass(frozen=True)
class SelectionParameters:
    half_life: float = 0.2  # of the memory of an operator's gains, as a share of the time so far
    least_seconds: float = 0.02  # charged for a move, so that one with nothing to do does not take every turn
    # Each operator's time when it has gained nothing lately, as a share of the best operator's.
    least_share: float = 0.15
    dive_share: float = 0.1
    station_search_share: float = 0.5
    retyping_share: float = 0.6
    root_share: float = 0.05
    tree_dive_share: float = 0.5
    tree_share: float = 0.3
    refuting_share: float = 4.0  # more for the tree, while repairs fail to give a plan
    tree_weight: float = 3.0  # its further share while it gains fastest, where any other operator's is 1


@dataclass(frozen=True)
class AcceptanceParameters:
    """Record-to-record travel: a plan is accepted if it is within a threshold of the best."""

    threshold: float = 0.03  # of the gap
    widest_gap: float = 0.01  # a wider gap is more the bound's than the plan's, and does not raise the threshold
    # After the root, slack costs the greater of these multiples of the dearest aircraft's dual and of its worth.
    slack_price_by_dual: float = 4.0
    slack_price_by_worth: float = 10.0
    # After so many failed repairs, the slack in use gets dearer by a factor, up to a cap.
    stuck_repairs: int = 6
    slack_price_rise: float = 1.5
    highest_slack_price: float = 1000.0


@dataclass(frozen=True)
class ExactParameters:
    most_options: int = 6000  # beyond this, branch and bound does not get past its root in minutes
    most_options_to_refute: int = 40_000  # but its presolve and root may still show that there is no plan
    # It gets a turn after so many moves without a gain: with no plan, with a gap that it can close, and with a wider.
    patience: tuple[float, float, float] = (7.5, 15, 150)
    closable_gap: float = 0.0005
    least_seconds: float = 10.0  # of a turn, which otherwise lasts as long as the search has run
    pause: float = 0.25  # between turns, as a share of the time so far
    first_seconds: float = 2.0  # before anything else, on a small model
    probe_seconds: float = 1.5  # for its presolve to refute purity
    gap_share: float = 0.9  # of the gap asked for, since HiGHS measures a gap a little differently
    root_share: float = 0.3  # of the time, for the root LP, and again for refuting by it
    refuting_bound: float = -1e-4  # on minus the slack; nearer to 0 may be rounding


@dataclass(frozen=True)
class TreeParameters:
    """Of branch and bound on the stations' types."""

    node: Effort = Effort(1e-4, 200)
    refuting: Effort = Effort(1e-4, 800)  # for a node that needs slack, while there is no plan
    # A node is solved again, with twice the effort, while its bound is above its LP's value by this or by this share
    # of its gap.
    loose: float = 0.1
    loose_share: float = 0.05
    most_solves: int = 4
    whole: float = 0.02  # a presence this close to 0 or 1
    # Strong branching: so many candidates are tried down to this depth, and below it those of so many not yet known.
    first_tries: int = 6
    first_depth: int = 4
    tries: int = 3
    prior: float = 0.1  # the weight, in units of presence, of the usual pseudo-cost in each one
    reliable: float = 0.5  # units of presence, after which a pseudo-cost is known
    lesser_share: float = 0.01  # so that a candidate with one telling branch ranks above one with none
    most_fall: float = 3.0  # that is learnt from a branch with no plan
    leaf_seconds: float = 1.0
    most_numbers: int = 50_000_000  # in the open nodes' LP answers, or 400 MB. The lowest nodes are then set aside


RELAXATION, DIVE, STATIONS = RelaxationParameters(), DiveParameters(), StationParameters()
NEIGHBOURHOODS, SELECTION = NeighbourhoodParameters(), SelectionParameters()
ACCEPTANCE, EXACT, TREE = AcceptanceParameters(), ExactParameters(), TreeParameters()
