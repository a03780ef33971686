"""What the optimiser and the report ask of a network revenue model.

Every model values a plan as the least, over the splits of each fare among its legs, of what the legs earn alone. So for
any split, the legs' revenues by fleet are a Benders cut in the form of leg revenue, valid for every plan.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import pandas as pd
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.verify.certificates import Certificate


@dataclass(frozen=True, eq=False)
class Sales:
    """What given seats sell. Their true value under the model lies between `revenue` and `bound`."""

    revenue: float
    bound: float
    capacity: Floats  # by flight
    bid_prices: Floats  # by flight; no capacities c earn more than bound + bid_prices @ (c - capacity)
    seats: Floats  # by product: set aside for it, or where seats are shared, expected to be taken by it
    traffic: Floats  # by product
    split: Floats  # the fare split that proves `bound`, in a layout that only its own model reads
    certificate: Certificate  # all that the checker needs to confirm `revenue` and `bound`

    @property
    def gap(self) -> float:
        return (self.bound - self.revenue) / self.bound if self.bound > 0 else 0.0


class RevenueModel(Protocol):
    """`seats` are flights x fleets, as are the revenues that are returned. Methods are thread-safe.

    To lower its cuts, a model also meets `FitsSplits` or `IsLinear`.
    """

    def closing(self, closed: Bools) -> "RevenueModel":
        """The same model with these products not on sale. The two can read each other's sales and splits."""

    def value(self, capacity: Floats, start: Sales | None = None, floor: float | None = None) -> Sales:
        """Value a plan, given as its sellable seats by flight. The work begins from `start`, a similar plan's.

        A search needs only a sharp `bound`, and none once that is below its `floor`. If it gives one, `revenue` may be
        left further below the truth.
        """

    def cut(self, split: Floats, seats: Floats) -> tuple[Floats, float]:
        """What each leg earns alone, and a constant. At the split of some `Sales`, the total is their bound."""

    def displacement(self, sales: Sales, seats: Floats, shares: sp.csr_array | None = None) -> Floats:
        """What each leg earns while the other legs' prices stand still. It is an estimate, and never a bound.

        A passenger counts for the fare less those prices or, with `shares`, for the leg's share of it (thesis 5.26).
        """

    def protection_levels(self, sales: Sales) -> pd.DataFrame | None:
        """flight, product (both positions), fare_part and protected_seats; None if seats are not nested."""


@runtime_checkable
class FitsSplits(Protocol):
    def fitted_split(self, split: Floats, weights: Floats, seats: Floats) -> Floats:
        """A split near `split` whose cut is lower at the fractional plan `weights`, flights x fleets."""


@dataclass(frozen=True, eq=False)
class LinearSales:
    """max profit @ v,  matrix @ v + on_states @ w <= side,  v >= 0

    w has an entry for each flight with each fleet, and after those with none.
    """

    profit: Floats
    matrix: sp.csr_array
    on_states: sp.csr_array
    side: Floats
    split_of: Callable[[Floats], Floats]  # from any duals of these rows


@runtime_checkable
class IsLinear(Protocol):
    def linear_forms(self, seats: Floats) -> Iterator[LinearSales]:
        """The model as an LP that is exact at every plan, each form larger and tighter than the one before."""
