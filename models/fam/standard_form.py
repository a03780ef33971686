"""A declared rule in the form that the solvers share: `=` and `<=` rows, and a column for each side's slack."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.blocks import Columns, Rows, Slack, Variable
from fleetplan.models.fam.variables import taken
from fleetplan.models.lp.program import Lp


@dataclass(frozen=True, eq=False)
class PlacedRule:
    """Where a rule stands in the LP."""

    declared: Rows
    rows: slice
    row_source: Ints  # the declared row behind each of the LP's
    slack: slice
    slack_source: Ints  # and behind each column of slack
    slack_size: Floats  # what one of each such column adds to its row's upper side or, if negative, to its lower

    def excess(self, point: Floats) -> Floats:
        """By declared row: how far above its upper side the point is or, if negative, how far below its lower."""
        return np.bincount(self.slack_source, self.slack_size * point[self.slack], len(self.declared)).astype(float)

    def by_row(self, values: Floats | Ints | float) -> np.ndarray:
        """Something that is declared for all rows or for each, such as its station, by row of the LP."""
        return np.broadcast_to(values, len(self.declared))[self.row_source]

    def by_slack(self, values: Floats | Ints | float) -> np.ndarray:
        return np.broadcast_to(values, len(self.declared))[self.slack_source]

    @property
    def is_whole(self) -> bool:
        """Whether a plan's slack is always a whole number."""
        rows = self.declared
        numbers = [*(terms.data for terms in rows.terms.values()), rows.at_least, rows.at_most]
        is_whole = all((np.nan_to_num(some, posinf=0, neginf=0) % 1 == 0).all() for some in numbers)
        return is_whole and bool((abs(self.slack_size) == 1).all())


def append_rule(lp: Lp, rows: Rows, variables: Mapping[Variable, Columns]) -> tuple[Lp, PlacedRule]:
    """A lower side becomes a negated row of its own, and each row is divided by its slack's unit."""
    least, most = (np.broadcast_to(side, len(rows)) for side in (rows.at_least, rows.at_most))
    slack = rows.slack or Slack(rows=False)
    upper, lower = np.flatnonzero(np.isfinite(most)), np.flatnonzero(np.isfinite(least) & (least != most))
    source, sign = np.append(upper, lower), np.repeat([1.0, -1.0], [len(upper), len(lower)])
    is_equality, side = (least == most)[source], np.append(most[upper], -least[lower]) / slack.unit
    scale = sp.csr_array((sign / slack.unit, (np.arange(len(source)), source)), shape=(len(source), len(rows)))
    terms = {variable: sp.csr_array(scale @ matrix) for variable, matrix in rows.terms.items()}
    for variable in terms.keys() - {taken, *rows.defines}:
        _check_use(variable, variables[variable], terms[variable], bool(is_equality.any()))

    sizes = {variable: len(columns.profit) for variable, columns in variables.items()}
    parts = [terms.get(variable, sp.csr_array((len(source), size))) for variable, size in sizes.items()]
    matrix = sp.hstack([*parts, sp.csr_array((len(source), len(lp.profit) - sum(sizes.values())))], format="csr")
    first_row, first_column = lp.matrix.shape
    fleet, phase = np.broadcast_to(rows.fleet, len(rows))[source], rows.phase
    tags = None if phase is None else (fleet, phase[source])
    lp = lp.with_rows(matrix, np.where(is_equality, side, -np.inf), side, tags)

    is_eased = np.broadcast_to(slack.rows, len(rows))[source]
    above, below = np.flatnonzero(is_eased), np.flatnonzero(is_eased & is_equality)
    row, entry = np.append(above, below), np.repeat([-1.0, 1.0], [len(above), len(below)])
    count = 1 if slack.one_for_all else len(row)
    relief = sp.csc_array((entry, (first_row + row, np.arange(len(row)) % max(count, 1))), (len(lp.row_upper), count))
    lp, row, entry = lp.with_columns(relief, np.zeros(count), np.zeros(count)), row[:count], entry[:count]
    new_rows, new_columns = slice(first_row, len(lp.row_upper)), slice(first_column, len(lp.profit))
    return lp, PlacedRule(rows, new_rows, source, new_columns, source[row], -entry * sign[row] * slack.unit)


def _check_use(variable: Variable, columns: Columns, terms: sp.csr_array, is_equality: bool) -> None:
    """A plan's point holds the least of each variable, and a restriction merges those that are not shared."""
    is_shared = np.broadcast_to(columns.shared, len(columns.profit))
    if terms.nnz and (is_equality or terms.data.min() < 0 or not is_shared[terms.indices].all()):
        raise ValueError(f"A rule may only limit {variable.__name__} from above, and only its shared columns.")
