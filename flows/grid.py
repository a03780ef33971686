"""The cases of a sweep: every combination of the scenarios and of the values to try."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fleetplan.data.reading.settings import read_settings
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.settings import Settings

DEMAND_FACTOR, AIRCRAFT = "demand_factor", "aircraft."
MOST_CASES = 1000


@dataclass(frozen=True)
class Case:
    label: str
    folder: str
    scenario: Path
    overrides: dict[str, Any]
    demand_factor: float
    extra_aircraft: dict[str, int]


def cases_of(scenarios: Sequence[Path], vary: Mapping[str, Sequence[Any]], overrides: Mapping[str, Any]) -> list[Case]:
    """Raises InputError for any value that is not allowed, so that a typing error does not surface an hour later."""
    if faults := [fault for name, values in vary.items() for fault in _faults(name, values)]:
        raise InputError(faults)
    count = len(scenarios) * math.prod(map(len, vary.values()))
    if count > MOST_CASES:
        raise InputError([InputFault("--vary", f"the grid has {count:,} cases, and the limit is {MOST_CASES:,}")])
    names_differ = len({path.name for path in scenarios}) == len(scenarios)
    cases = []
    for number, (path, *values) in enumerate(itertools.product(scenarios, *vary.values()), start=1):
        chosen = dict(zip(vary, values, strict=True))
        words = [f"{name}={value}" for name, value in chosen.items()]
        if len(scenarios) > 1 or not words:
            words.insert(0, path.name if names_differ else str(path))
        label = ", ".join(words)
        folder = f"{number:0{len(str(count))}d}-{re.sub(r'[^A-Za-z0-9_.=+-]+', '-', label)[:100]}"
        settings = {**overrides, **{name: value for name, value in chosen.items() if name in Settings.model_fields}}
        read_settings(path, settings)
        aircraft = {name.removeprefix(AIRCRAFT): int(n) for name, n in chosen.items() if name.startswith(AIRCRAFT)}
        cases.append(Case(label, folder, path, settings, float(chosen.get(DEMAND_FACTOR, 1)), aircraft))
    return cases


def _faults(name: str, values: Sequence[Any]) -> list[InputFault]:
    option = f"--vary {name}"
    if not values:
        return [InputFault(option, "has no values")]
    if name == DEMAND_FACTOR:
        return [InputFault(option, f"{value!r} is not a number above 0") for value in values if not _is_factor(value)]
    if name.startswith(AIRCRAFT):
        wrong = [value for value in values if not re.fullmatch(r"[+-]?\d{1,6}", str(value))]
        return [InputFault(option, f"{value!r} is not a whole number of aircraft to add") for value in wrong]
    if name not in Settings.model_fields:
        return [InputFault(option, "is unknown", f"Vary a setting, {DEMAND_FACTOR} or {AIRCRAFT}FLEET.")]
    return []


def _is_factor(value: Any) -> bool:
    try:
        return 0 < float(value) < math.inf
    except (TypeError, ValueError):
        return False
