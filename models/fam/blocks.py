"""The forms in which the model's variables and rules are declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.fam.problem import Problem


@dataclass(frozen=True, eq=False)
class Columns:
    """A block of variables, each binary or else anything from 0 up."""

    profit: Floats
    at_plan: Callable[[Bools], Floats | Bools]  # their least values, given the options that a plan chooses
    binary: bool = False
    station: Ints | int = -1  # that each belongs to, if any
    shared: Bools | bool = False  # those that any rule may use; the others are for the rules that define them


Variable = Callable[[Problem], Columns]
Terms = Mapping[Variable, sp.csr_array]


@dataclass(frozen=True, eq=False)
class Slack:
    """How a search may break a rule, at a price, on its way to a plan that keeps it."""

    unit: float = 1.0  # the excess that is priced like one aircraft too many
    rows: Bools | bool = True
    one_for_all: bool = False  # a single column eases every row, where each would otherwise have its own
    # The columns of the fleets table that give the lower and the upper sides, for saying what would have to change.
    limits: tuple[str, str] = ("", "")
    remedy: str = ""  # or else that in words, to follow "A plan exists if". {fleets} stands for those that break it


@dataclass(frozen=True, eq=False)
class Rows:
    """at_least <= sum over variables of terms[variable] @ variable <= at_most. An infinite or NaN side is absent."""

    terms: Terms
    at_least: Floats | float = -np.inf
    at_most: Floats | float = np.inf
    slack: Slack | None = None
    fleet: Ints | int = -1  # that each row is about, if any
    station: Ints | int = -1  # to whose flights and variables each row is confined, if any
    defines: tuple[Variable, ...] = ()  # those whose `at_plan` was written to meet these rows
    phase: Floats | None = None  # of rows that balance or count aircraft: see `Lp.row_phase`

    def __len__(self) -> int:
        return int(next(iter(self.terms.values())).shape[0])


Rule = Callable[[Problem], Rows]
