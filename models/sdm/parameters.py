"""Station decomposition's parameters. Where no other reason is given, a value did best on the benchmarks."""

from dataclasses import dataclass

from fleetplan.models.lp.solving import Effort


@dataclass(frozen=True)
class GenerationParameters:
    time_share: float = 0.2  # of the stage, which leaves most of it for making and improving plans
    first_columns_share: float = 0.2  # of that, for each group's most profitable column
    master: Effort = Effort(2e-5, 4000)
    most_minor_iterations: int = 10  # so that one major iteration cannot take all of that
    improving: float = 1e-7  # of the whole objective: the least reduced profit that earns a column a place
    subproblem_seconds: float = 1.0  # its bound still counts if it is cut short
    artificial_price: float = 10.0  # for a group without a column, in prices of slack, so that slack is taken first
    # A group with so few columns has them all listed, if no more than so many partial ones are met on the way.
    most_listed: int = 60
    most_partial: int = 3000
    small_group: float = 2.0  # times the flights of the largest group when every spoke stands alone


@dataclass(frozen=True)
class IntegerParameters:
    time_share: float = 0.3  # of what is left, for one attempt
    fix_above: float = 0.99  # a column with this weight is fixed at once (thesis 3.9)
    # Branch and bound keeps so many columns of least reduced cost for each group, and those with this much weight.
    columns_per_group: int = 12
    least_weight: float = 1e-3
    mip_gap: float = 1e-4
    # Fix and price
    batch: float = 0.1  # of the free groups, fixed in one step
    order_noise: float = 0.1  # so that no two attempts fix in the same order
    reprice_fall: float = 2e-4  # of the objective: the free groups are priced again when it has fallen so far
    poor_fall: float = 0.01  # and columns are freed again when it has fallen this far,
    costly: float = 0.01  # those whose reduced cost is over this share of an aircraft's worth,
    most_unfixings: int = 3  # at most so many times


GENERATION, INTEGER = GenerationParameters(), IntegerParameters()
