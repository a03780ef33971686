"""Shares the workers' time among moves, by how fast each has lately been closing the gap."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.search.clock import Clock

HALF_LIFE = 0.2  # of the memory of gains, as a share of the time so far
LEAST_SHARE = 0.15  # of the best move's time, for a move that has gained nothing lately

Action = Callable[[np.random.Generator, Clock], float]  # returns the profit gained, or the fall of the bound


@dataclass(eq=False)
class Move:
    name: str
    action: Action
    least_share: float = LEAST_SHARE
    is_ready: Callable[[], bool] = lambda: True
    alone: bool = False  # two workers cannot make it at once
    owed: int = 0  # times that it is to be made before any other
    turn: float = 0.0  # seconds used, each weighted by how little the move was paying
    gain: float = 0.0
    seconds: float = 0.0
    running: int = 0

    @property
    def rate(self) -> float:
        return self.gain / (self.seconds + 1)  # the added second lets an old gain fade even if the move is not made


@dataclass(eq=False)
class Rota:
    moves: list[Move]
    fruitless: int = 0  # moves since the last gain
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def work(self, rng: np.random.Generator, clock: Clock) -> None:
        while not clock.expired():
            self.make_one(rng, clock)

    def make_one(self, rng: np.random.Generator, clock: Clock) -> None:
        with self._lock:
            free = [move for move in self.moves if move.is_ready() and not (move.alone and move.running)]
            move = min(free, key=lambda move: (-move.owed, move.turn + move.running / self._share(move)))
            move.running, move.owed = move.running + 1, max(move.owed - 1, 0)
        began = time.monotonic()
        gain = move.action(rng, clock)
        seconds = time.monotonic() - began
        with self._lock:
            move.running -= 1
            fading = 0.5 ** (seconds / (HALF_LIFE * clock.elapsed() + 1))
            for other in self.moves:
                other.gain, other.seconds = fading * other.gain, fading * other.seconds
            move.gain, move.seconds = move.gain + gain, move.seconds + seconds
            move.turn += max(seconds, 0.02) / self._share(move)
            self.fruitless = 0 if gain else self.fruitless + 1

    def _share(self, move: Move) -> float:
        best_rate = max(other.rate for other in self.moves)
        return move.least_share + (move.rate / best_rate if best_rate else 0)
