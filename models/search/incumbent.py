"""The best plan and the best bound so far, shared by the workers."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import SolverError
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.plans import plan_from
from fleetplan.models.search.parameters import ACCEPTANCE
from fleetplan.models.solution import PROGRESS_COLUMNS, Progress, relative_gap

CLOSED_GAP = 1e-9
RECORD_SECONDS = 0.25  # branch and bound moves its bound thousands of times, and a few points a second show as much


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

    model: Final[Model]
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
    slack_price: Floats = field(init=False)  # by column: the model's at first, then as the search finds it should be

    def __post_init__(self) -> None:
        self.slack_price = self.model.slack_price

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

    def progress_table(self) -> pd.DataFrame:
        moments = [*self.history, self.progress()]
        table = pd.DataFrame([[getattr(moment, name) for name in PROGRESS_COLUMNS] for moment in moments])
        return table.set_axis(PROGRESS_COLUMNS, axis=1).astype({"profit": float, "bound": float})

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

    def offer_hints(self, *hints: pd.DataFrame | None) -> None:
        """Start the search from those of these flight_id, fleet tables that are given."""
        for hint in hints:
            if hint is not None:
                self.offer(plan_from(hint, self.model.problem))

    def price_slack(self, dearest_aircraft: float) -> None:
        by_worth = ACCEPTANCE.slack_price_by_worth * self.model.aircraft_worth
        self.slack_price = np.where(
            self.model.is_slack, max(ACCEPTANCE.slack_price_by_dual * dearest_aircraft, by_worth), 0
        )

    def raise_slack_price(self) -> None:
        """Of the slack that the best plan uses. It is then traded for slack elsewhere, which may go more easily."""
        assert self.best is not None
        raised = np.where(self.best.point > 0, ACCEPTANCE.slack_price_rise, 1) * self.slack_price
        self.slack_price = np.minimum(raised, ACCEPTANCE.highest_slack_price * self.model.aircraft_worth)

    def score(self, candidate: Candidate) -> float:
        return candidate.profit - float((self.slack_price * candidate.point).sum())

    def threshold(self) -> float:
        """How far below the best plan the search may move, to get out of a local optimum."""
        profit = self.profit
        return (
            0.0
            if profit is None
            else ACCEPTANCE.threshold * min(self.bound - profit, ACCEPTANCE.widest_gap * abs(profit))
        )

    def _valued(self, plan: Ints) -> Candidate | None:
        model = self.model
        if self.current and (plan == self.current.plan).all():
            return None
        point = model.point(plan)
        slack = float(point[model.is_slack].sum())
        if (slack and self.profit is not None) or not model.fits(point):
            return None
        value, profit = model.value(point), self.profit
        if self.correction:
            value += self.correction(plan, -math.inf if profit is None else profit - self.threshold() - value)
        return Candidate(plan, point, value, slack)

    def _consider(self, candidate: Candidate | None) -> float:
        if candidate is None:
            return 0.0
        with self._lock:
            best = self.best or candidate
            gain = self.score(candidate) - self.score(best)
            if (candidate.legal, gain) >= (best.legal, -self.threshold()):
                self.current = candidate
            if (candidate.legal, gain) < (best.legal, 0.0):
                return 0.0
            self.best = candidate
            if candidate.legal:
                self._record()
        return max(gain, 0.0) if best.legal or candidate.slack < best.slack else 0.0

    def _record(self) -> None:
        now = self.progress()
        if len(self.history) > 1 and now.seconds - self.history[-2].seconds < RECORD_SECONDS:
            self.history.pop()
        self.history.append(now)
