"""The best plan and the best bound so far, shared by the workers."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.solution import Progress, relative_gap

CLOSED_GAP = 1e-9


@dataclass(frozen=True, eq=False)
class Candidate:
    plan: Ints
    point: Floats
    profit: float
    slack: float

    @property
    def legal(self) -> bool:
        return not self.slack


@dataclass(eq=False)
class Incumbent:
    """Until there is a legal plan, `best` is the one that earns most after paying for its slack."""

    model: Compiled
    clock: Clock
    wanted_gap: float
    # What a legal plan truly earns beyond the model's objective, where that objective is only an approximation.
    correction: Callable[[Ints], float] | None = None
    best: Candidate | None = None
    bound: float = math.inf
    exhausted: bool = False  # branch and bound has seen every plan that the search may take
    step: str = "root"
    detail: str = ""
    history: list[Progress] = field(default_factory=list)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def profit(self) -> float | None:
        best = self.best
        return best.profit if best and best.legal else None

    @property
    def proven_infeasible(self) -> bool:
        return self.bound == -math.inf

    def is_settled(self) -> bool:
        profit = self.profit
        if profit is None or self.exhausted:
            return self.proven_infeasible or self.exhausted
        return (relative_gap(profit, self.bound) or 0.0) <= max(self.wanted_gap, CLOSED_GAP)

    def progress(self) -> Progress:
        bound = self.bound if math.isfinite(self.bound) else None
        return Progress(self.clock.elapsed(), self.step, self.profit, bound, self.detail)

    def prove(self, bound: float) -> float:
        """Take a proven bound, and return how far below the last one it is."""
        if math.isfinite(bound) and self.correction is None and self.model.earns_whole_numbers:
            bound = math.floor(bound + 1e-6)
        with self._lock:
            if not bound < self.bound:
                return 0.0
            fall, self.bound = self.bound - bound, bound
            self._record()
        return fall if math.isfinite(fall) else 0.0

    def offer(self, plan: Ints | None, parent: Candidate | None = None) -> float:
        """Keep the plan if it is better, and return the gain.

        If another worker has improved on `parent` in the meantime, the two sets of changes are tried together first.
        """
        best = self.best
        if plan is None or (parent and (plan == parent.plan).all()):
            return 0.0
        if best and parent and best is not parent:
            gain = self._consider(np.where(plan != parent.plan, plan, best.plan))
            if gain:
                return gain
        return self._consider(plan)

    def score(self, candidate: Candidate) -> float:
        return candidate.profit - float((self.model.slack_price * candidate.point).sum())

    def _consider(self, plan: Ints) -> float:
        model = self.model
        if not model.fits(plan) or (self.best and (plan == self.best.plan).all()):
            return 0.0
        point = model.point(plan)
        slack = float(point[model.is_slack].sum())
        legal = not slack
        if slack and self.profit is not None:
            return 0.0
        profit = model.value(point)
        candidate = Candidate(plan, point, profit + (self.correction(plan) if self.correction else 0.0), slack)
        with self._lock:
            best = self.best
            gain = self.score(candidate) - self.score(best) if best else 0.0
            if best and (legal, gain) < (best.legal, 0.0):
                return 0.0
            self.best = candidate
            if legal:
                self._record()
        is_progress = best is not None and (best.legal or slack < best.slack)
        return max(gain, 0.0) if is_progress else 0.0

    def _record(self) -> None:
        now = self.progress()
        # Branch and bound moves its bound thousands of times; a few points a second tell the story.
        if len(self.history) > 1 and now.seconds - self.history[-2].seconds < 0.25:
            self.history.pop()
        self.history.append(now)
