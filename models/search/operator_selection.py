"""Adaptive operator selection: the workers' time goes to the operators that have lately closed the gap fastest."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.common.clock import Clock
from fleetplan.models.search.parameters import SELECTION


@dataclass(eq=False)
class Operator:
    move: Callable[[np.random.Generator, Clock], float]  # returns the profit gained, or the fall of the bound
    least_share: float = SELECTION.least_share
    is_ready: Callable[[], bool] = lambda: True
    alone: bool = False  # two workers cannot apply it at once
    owed: int = 0  # times that it is to be applied before any other
    weight: float = 1.0  # its share beyond the least, while it gains fastest
    seeks_plans: bool = True  # so that its moves count in `moves_without_gain`
    charged: float = 0.0  # seconds used, each divided by its share at the time; the least charged goes next
    gain: float = 0.0
    seconds: float = 0.0
    running: int = 0

    @property
    def rate(self) -> float:
        return self.gain / (self.seconds + 1)  # the added second lets an old gain fade even if no move is made


@dataclass(eq=False)
class OperatorSelection:
    operators: list[Operator]
    moves_without_gain: int = 0
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def work(self, rng: np.random.Generator, clock: Clock) -> None:
        while not clock.expired():
            self.make_move(rng, clock)

    def make_move(self, rng: np.random.Generator, clock: Clock) -> None:
        with self._lock:
            free = [one for one in self.operators if one.is_ready() and not (one.alone and one.running)]
            chosen = min(free, key=lambda one: (-one.owed, one.charged + one.running / self._share(one)))
            chosen.running, chosen.owed = chosen.running + 1, max(chosen.owed - 1, 0)
        began = clock.elapsed()
        gain = chosen.move(rng, clock)
        seconds = clock.elapsed() - began
        with self._lock:
            chosen.running -= 1
            fading = 0.5 ** (seconds / (SELECTION.half_life * clock.elapsed() + 1))
            for other in self.operators:
                other.gain, other.seconds = fading * other.gain, fading * other.seconds
            chosen.gain, chosen.seconds = chosen.gain + gain, chosen.seconds + seconds
            chosen.charged += max(seconds, SELECTION.least_seconds) / self._share(chosen)
            self.moves_without_gain = 0 if gain else self.moves_without_gain + chosen.seeks_plans

    def _share(self, operator: Operator) -> float:
        best_rate = max(other.rate for other in self.operators)
        return operator.least_share + (operator.weight * operator.rate / best_rate if best_rate else 0)
