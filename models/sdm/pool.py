"""The fleeting plans generated so far (thesis 3.23-3.26)."""

import itertools
from collections.abc import Iterable

import numpy as np
import scipy.sparse as sp

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.sdm.blocks import Blocks
from fleetplan.models.search.compiled import Compiled


class Pool:
    """A plan is kept as its values of the single model's variables.

    Its profit, plane count and hub incidence are then that model's objective and rows applied to it, whatever revenue
    the model holds at the time.
    """

    def __init__(self, model: Compiled, blocks: Blocks) -> None:
        self.model, self.blocks = model, blocks
        self.group = np.zeros(0, dtype=np.int64)
        self.fleets: list[Ints] = []  # for the group's bundles
        self._group_of_column = blocks.of_columns(model)[: model.columns["shortfall"].start]
        self._points = sp.csc_array((len(self._group_of_column), 0))
        self._known: dict[tuple[int, bytes], int] = {}

    def __len__(self) -> int:
        return len(self.fleets)

    def find(self, group: int, fleets: Ints) -> int:
        """The plan's number, or -1."""
        return self._known.get((group, fleets.astype(np.int64).tobytes()), -1)

    def add(self, plans: Iterable[tuple[int, Ints]]) -> int:
        """Add the (group, fleets) that are not duplicates, and return how many that was."""
        waiting: dict[int, dict[bytes, Ints]] = {}
        for group, fleets in plans:
            if self.find(group, fleets) < 0:
                waiting.setdefault(group, {})[fleets.astype(np.int64).tobytes()] = fleets
        before, parts = len(self), [self._points]
        # Groups share no variable, so one pass over the whole network works out one plan of every group.
        for layer in itertools.zip_longest(
            *([(group, fleets) for fleets in new.values()] for group, new in waiting.items())
        ):
            parts.append(self._add_layer([plan for plan in layer if plan is not None]))
        self._points = sp.hstack(parts, format="csc")
        return len(self) - before

    def points(self, model: Compiled) -> sp.csc_array:
        """The model's columns x plans."""
        stored = self._points
        return sp.csc_array((stored.data, stored.indices, stored.indptr), shape=(len(model.lp.profit), len(self)))

    def best_values(self, values: Floats) -> Floats:
        """By group, the greatest of the plans' values."""
        best = np.full(self.blocks.groups, -np.inf)
        np.maximum.at(best, self.group, values)
        return best

    def _add_layer(self, plans: list[tuple[int, Ints]]) -> sp.csc_array:
        whole = self.model.problem.legal.argmax(axis=1)
        place = np.full(self.blocks.groups + 1, -1)  # the last entry serves the master's columns
        for number, (group, fleets) in enumerate(plans):
            whole[self.blocks.bundles[group]], place[group] = fleets, number
            self._known[group, fleets.astype(np.int64).tobytes()] = len(self)
            self.fleets.append(fleets)
        self.group = np.append(self.group, [group for group, _ in plans])
        plan_of = place[self._group_of_column]
        point = self.model.point(whole)[: len(plan_of)]
        used = np.flatnonzero((point != 0) & (plan_of >= 0))
        return sp.csc_array((point[used], (used, plan_of[used])), shape=(len(point), len(plans)))
