"""The best plan and the best bound so far, shared by the workers."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.arrays import Floats, Ints
from fleetplan.models.errors import SolverError
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.solution import Progress, relative_gap

CLOSED_GAP = 1e-9
LEEWAY = 0.03  # of the gap
WIDEST_GAP = 0.01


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
    # Its second argument is the least that would be of use, below which it need not be exact.
    correction: Callable[[Ints, float], float] | None = None
    best: Candidate | None = None
    current: Candidate | None = None  # where the search stands: at the best plan, or at one nearly as good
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
            bound = min(bound, math.floor(bound + 1e-3))
        with self._lock:
            if not bound < self.bound:
                return 0.0
            fall, self.bound = self.bound - bound, bound
            self._record()
        return fall if math.isfinite(fall) else 0.0

    def final_bound(self, best: Candidate, scale: float) -> float:
        """The bound to report. A solver's tolerance, a millionth of `scale`, may leave it just under the plan."""
        if self.bound < best.profit - 1e-6 * max(scale, 1.0):
            raise SolverError(f"The bound {self.bound:,.2f} is below a plan's profit of {best.profit:,.2f}.")
        return max(float(self.bound), best.profit)

    def offer(self, plan: Ints | None, parent: Candidate | None = None) -> float:
        """Move to the plan if it is good enough, keep it if it is the best, and return the gain.

        If another worker has moved on from `parent` in the meantime, the two sets of changes are tried together.
        """
        current = self.current
        if plan is None or (parent and (plan == parent.plan).all()):
            return 0.0
        if current and parent and current is not parent:
            both = self._valued(np.where(plan != parent.plan, plan, current.plan))
            if both and both.slack <= current.slack:
                return self._consider(both)
        return self._consider(self._valued(plan))

    def score(self, candidate: Candidate) -> float:
        return candidate.profit - float((self.model.slack_price * candidate.point).sum())

    def leeway(self) -> float:
        """How far below the best plan the search may wander, to get out of a local optimum."""
        profit = self.profit
        return 0.0 if profit is None else LEEWAY * min(self.bound - profit, WIDEST_GAP * abs(profit))

    def _valued(self, plan: Ints) -> Candidate | None:
        model = self.model
        if not model.fits(plan) or (self.current and (plan == self.current.plan).all()):
            return None
        point = model.point(plan)
        slack = float(point[model.is_slack].sum())
        if slack and self.profit is not None:
            return None
        value, profit = model.value(point), self.profit
        if self.correction:
            value += self.correction(plan, -math.inf if profit is None else profit - self.leeway() - value)
        return Candidate(plan, point, value, slack)

    def _consider(self, candidate: Candidate | None) -> float:
        if candidate is None:
            return 0.0
        with self._lock:
            best = self.best or candidate
            gain = self.score(candidate) - self.score(best)
            if (candidate.legal, gain) >= (best.legal, -self.leeway()):
                self.current = candidate
            if (candidate.legal, gain) < (best.legal, 0.0):
                return 0.0
            self.best = candidate
            if candidate.legal:
                self._record()
        return max(gain, 0.0) if best.legal or candidate.slack < best.slack else 0.0

    def _record(self) -> None:
        now = self.progress()
        # Branch and bound moves its bound thousands of times; a few points a second tell the story.
        if len(self.history) > 1 and now.seconds - self.history[-2].seconds < 0.25:
            self.history.pop()
        self.history.append(now)
