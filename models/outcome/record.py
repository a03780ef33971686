"""The result of a run, in the form in which it is stored."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

# Raise this when a stored key, table or column changes its meaning or goes, and teach `read_run` the old form.
FORMAT_VERSION = 1

Summary = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Outcome:
    """A summary that is strict JSON, and named tables. A table that does not apply to the run is absent."""

    summary: Summary
    tables: dict[str, pd.DataFrame]


def number_or_none(value: float) -> float | None:
    """JSON has no NaN."""
    return float(value) if math.isfinite(value) else None
