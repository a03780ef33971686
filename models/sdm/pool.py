"""The columns generated so far (thesis 3.23-3.26)."""

import itertools
from collections.abc import Iterable

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.model import Model
from fleetplan.models.sdm.blocks import Blocks


class Pool:
    """A column is kept as its values of the single model's variables.

    Its profit, plane count and hub incidence are then that model's objective and rows applied to it, whatever revenue
    the model holds at the time.
    """

    def __init__(self, model: Model, blocks: Blocks) -> None:
        self.model, self.blocks = model, blocks
        self.group = np.zeros(0, dtype=np.int64)
        self.options: list[Ints] = []  # one for each of the group's bundles
        self._group_of_variable = blocks.of_variables(model)
        self._points = sp.csc_array((len(self._group_of_variable), 0))
        self._known: dict[tuple[int, bytes], int] = {}

    def __len__(self) -> int:
        return len(self.options)

    def find(self, group: int, options: Ints) -> int:
        """The column's number, or -1."""
        return self._known.get((group, options.astype(np.int64).tobytes()), -1)

    def add(self, columns: Iterable[tuple[int, Ints]]) -> int:
        """Add the (group, options) that are not duplicates, and return how many that was."""
        waiting: dict[int, dict[bytes, Ints]] = {}
        for group, options in columns:
            if self.find(group, options) < 0:
                waiting.setdefault(group, {})[options.astype(np.int64).tobytes()] = options
        before, parts = len(self), [self._points]
        # Groups share no variable, so one pass over the whole network works out one column of every group.
        for layer in itertools.zip_longest(
            *([(group, options) for options in new.values()] for group, new in waiting.items())
        ):
            parts.append(self._add_layer([column for column in layer if column is not None]))
        self._points = sp.hstack(parts, format="csc")
        return len(self) - before

    def points(self, model: Model) -> sp.csc_array:
        """The single model's variables x columns."""
        stored = self._points
        return sp.csc_array((stored.data, stored.indices, stored.indptr), shape=(len(model.lp.profit), len(self)))

    def best_values(self, values: Floats) -> Floats:
        """By group, the greatest of the columns' values."""
        best = np.full(self.blocks.groups, -np.inf)
        np.maximum.at(best, self.group, values)
        return best

    def _add_layer(self, columns: list[tuple[int, Ints]]) -> sp.csc_array:
        whole = self.model.problem.options.first.copy()
        place = np.full(self.blocks.groups + 1, -1)  # the last entry serves the master's own variables
        for number, (group, options) in enumerate(columns):
            whole[self.blocks.bundles[group]], place[group] = options, number
            self._known[group, options.astype(np.int64).tobytes()] = len(self)
            self.options.append(options)
        self.group = np.append(self.group, [group for group, _ in columns])
        column_of = place[self._group_of_variable]
        point = self.model.point(whole) * ~self.model.is_slack
        used = np.flatnonzero((point != 0) & (column_of >= 0))
        return sp.csc_array((point[used], (used, column_of[used])), shape=(len(point), len(columns)))
