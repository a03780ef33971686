"""The table of options: a row for each way in which a bundle may be flown.

A plan names one option for each bundle. Any other array here has an entry for each option.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Floats, Ints

DROPPED = -1


@dataclass(frozen=True, eq=False)
class Options:
    """Sorted by bundle. The methods that work by bundle need every bundle to have an option."""

    bundles: int
    bundle: Ints
    fleet: Ints  # DROPPED if it is not flown
    shift: Ints  # minutes. A flight that may be moved or dropped is a bundle of its own

    def __len__(self) -> int:
        return len(self.bundle)

    @cached_property
    def first(self) -> Ints:
        """Each bundle's first option."""
        return np.searchsorted(self.bundle, np.arange(self.bundles))

    @cached_property
    def every(self) -> Bools:
        return np.ones(len(self), dtype=bool)

    @cached_property
    def is_flown(self) -> Bools:
        is_flown: Bools = self.fleet != DROPPED
        return is_flown

    def find(self, bundle: Ints, fleet: Ints, shift: Ints) -> Ints:
        """The numbers of these options, or -1."""
        known = pd.MultiIndex.from_arrays([self.bundle, self.fleet, self.shift])
        return known.get_indexer(pd.MultiIndex.from_arrays([bundle, fleet, shift])).astype(np.int64)

    def of(self, bundle: int) -> Ints:
        return np.arange(*np.searchsorted(self.bundle, [bundle, bundle + 1]))

    def chosen(self, plan: Ints) -> Bools:
        chosen = np.zeros(len(self), dtype=bool)
        chosen[plan] = True
        return chosen

    def count(self, allowed: Bools) -> Ints:
        """By bundle."""
        return np.bincount(self.bundle[allowed], minlength=self.bundles)

    def covers(self, allowed: Bools) -> bool:
        """Whether every bundle has an allowed option."""
        return bool(self.count(allowed).all())

    def undecided(self, allowed: Bools) -> Bools:
        """The allowed options that are not their bundle's only one."""
        return allowed & (self.count(allowed) > 1)[self.bundle]

    def total(self, values: Floats) -> Floats:
        """By bundle."""
        total: Floats = np.add.reduceat(values, self.first)
        return total

    def greatest(self, values: Floats) -> Floats:
        """By bundle."""
        greatest: Floats = np.maximum.reduceat(values, self.first)
        return greatest

    def best(self, values: Floats) -> Ints:
        """The plan of each bundle's greatest value, the first in a tie."""
        is_best = values == self.greatest(values)[self.bundle]
        plan: Ints = np.minimum.reduceat(np.where(is_best, np.arange(len(self)), len(self)), self.first)
        return plan

    def normalised(self, weights: Floats) -> Floats:
        """An approximate LP answer's weights, made to sum to 1 for each bundle."""
        positive = weights.clip(0)
        positive += (self.total(positive) == 0)[self.bundle]
        return np.asarray(positive / self.total(positive)[self.bundle])
