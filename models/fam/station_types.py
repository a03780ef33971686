"""Which types the options bring to which stations, and the options that the stations' limits rule out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.options import Options


@dataclass(frozen=True, eq=False)
class StationTypes:
    """A type is a family or a fleet, as `purity_by` says."""

    options: Options
    of_fleet: Ints
    visits: sp.csr_array  # stations x bundles
    stated_limit: Floats  # types by station; inf where there is none
    soft_limits: bool  # the limits may be exceeded at a price, to find out which ones stand in the way
    is_priced: bool  # each station and type pair has a penalty

    @cached_property
    def count(self) -> int:
        return int(self.of_fleet.max()) + 1

    @cached_property
    def of_option(self) -> Ints:
        """-1 for one that is dropped."""
        return np.append(self.of_fleet, -1)[self.options.fleet]

    @cached_property
    def limit(self) -> Floats:
        """The stated limits that need rows. One is met anyway if the station has no more bundles than that."""
        most_types = np.minimum(self.visits.sum(axis=1), self.count)
        return np.where(self.stated_limit >= most_types, np.inf, self.stated_limit)

    @cached_property
    def has_hard_limits(self) -> bool:
        return not self.soft_limits and bool(np.isfinite(self.stated_limit).any())

    @cached_property
    def is_counted(self) -> Bools:
        """The stations at which the model must know which types are in use."""
        return np.isfinite(self.limit) | self.is_priced

    @cached_property
    def is_ruled(self) -> Bools:
        """The stations with a limit or a penalty."""
        return self.is_counted | np.isfinite(self.stated_limit)

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """Station and type of the pairs that have a variable, w."""
        station, kind = np.nonzero(self.seen(self.options.every) & self.is_counted[:, None])
        return station, kind

    def by_bundle(self, values: Floats | Bools) -> Floats:
        """Values of options, summed as bundles x types."""
        return np.asarray(self._in_cell @ values).reshape(-1, self.count)

    @cached_property
    def _cell(self) -> Ints:
        """By option: its place in bundles x types, or -1."""
        return np.where(self.options.is_flown, self.options.bundle * self.count + self.of_option, -1)

    @cached_property
    def _in_cell(self) -> sp.csc_array:
        return membership(self._cell, self.options.bundles * self.count).tocsc()

    def with_types(self, is_kept: Bools) -> Bools:
        """The options whose type their bundle keeps. `is_kept` is bundles x types."""
        return np.append(is_kept, True)[self._cell]

    def must_fly(self, allowed: Bools) -> Bools:
        """By bundle."""
        must_fly: Bools = self.options.count(allowed & ~self.options.is_flown) == 0
        return must_fly

    def seen(self, allowed: Bools) -> Bools:
        """Stations x types: whether any of the options brings the type to the station."""
        seen: Bools = self.visits @ self.by_bundle(allowed) > 0
        return seen

    def certain(self, allowed: Bools) -> Bools:
        """Stations x types: whether some bundle there has no other type left."""
        by_type = self.by_bundle(allowed)
        certain: Bools = self.visits @ (by_type == self.options.count(allowed).clip(1)[:, None]) > 0
        return certain

    @cached_property
    def _visited(self) -> sp.csr_array:
        return self.visits.T.tocsr()

    def avoiding(self, barred: Bools) -> Bools:
        """The options that bring no type to a station where it is `barred` (stations x types)."""
        return self.with_types(self._visited @ barred == 0)

    def within_limits(self, allowed: Bools, present: Bools | bool = False) -> Bools:
        """`allowed` less the options that would bring one type too many to a station. It may leave a bundle none."""
        if self.soft_limits or np.isinf(self.limit).all():
            return allowed
        while True:
            certain = self.certain(allowed) | present
            room = (self.limit - certain.sum(axis=1))[:, None]
            barred = (~certain & (room <= 0)) | (room < 0)
            # Where one type serves a whole station, it must be able to fly every bundle there.
            cannot_fly = (self.by_bundle(allowed) == 0) & self.must_fly(allowed)[:, None]
            barred |= (self.limit == 1)[:, None] & (self.visits @ cannot_fly > 0)
            narrowed = allowed & self.avoiding(barred)
            if narrowed.sum() == allowed.sum() or not self.options.covers(narrowed):
                return narrowed
            allowed = narrowed

    def keeping(self, allowed: Bools, freed: Bools) -> Bools:
        """The options that bring no type beyond those of `allowed` to a ruled station, unless it is `freed`."""
        freed = self.visits @ (freed @ self.visits == 0) == 0  # and so is one whose bundles all touch a freed one
        return self.avoiding(~self.seen(allowed) & (self.is_ruled & ~freed)[:, None])
