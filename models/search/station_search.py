"""A search among the stations' types alone, judged by the LP.

Whole plans judge them badly: rounding the flights costs more, and varies more, than one station's types can gain.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Bools
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.relaxation import Effort, Relaxation, relax
from fleetplan.models.search.restriction import keeping_types
from fleetplan.models.search.station_dive import State, StationDive

JUDGING = Effort(2e-5, 800)
LEAST_GAIN = 0.003  # in aircraft's worth; less is the LP's own error
FREED_SHARE = (0.1, 0.5)  # of the stations with a limit
BEARABLE_LOSS = (0.01, 0.5)


@dataclass(eq=False)
class StationSearch:
    best: State | None = None

    def offer(self, model: Compiled, held: State, clock: Clock) -> bool:
        """Keep these stations' types if the LP earns more with them than with the best so far."""
        judged = self._judged(model, held, clock)
        if judged[1].slack > 0.01 or clock.expired():
            return False
        best = self.best and self._judged(model, self.best, clock)
        is_better = best is None or judged[1].value > best[1].value + LEAST_GAIN * model.aircraft_worth
        if is_better:
            self.best = judged
        return is_better

    def improve(self, model: Compiled, root: Relaxation, rng: np.random.Generator, clock: Clock) -> bool:
        """Settle some of the stations again, and say whether that was better."""
        assert self.best is not None
        allowed, relaxation = self._judged(model, self.best, clock)
        reopened = keeping_types(model.problem, allowed, _freed(model, root, relaxation, rng))
        bearable = float(np.exp(rng.uniform(*np.log(BEARABLE_LOSS))))
        held = StationDive(model, reopened, relaxation, rng, clock, relaxation.value, bearable).run()
        return held is not None and self.offer(model, held, clock)

    def _judged(self, model: Compiled, held: State, clock: Clock) -> State:
        """Each move has profits of its own, so an earlier value cannot be compared."""
        return held[0], relax(model, *held, JUDGING, clock)


def _freed(model: Compiled, root: Relaxation, held: Relaxation, rng: np.random.Generator) -> Bools:
    """A draw of stations, most likely those whose flights the limits have moved furthest from the root's answer."""
    problem = model.problem
    moved = abs(problem.visits @ (held.weights - root.weights) @ problem.types.T).sum(axis=1)
    odds = (moved + 0.05 * problem.schedule.operations) * np.isfinite(problem.stated_limit)
    draw = odds / rng.exponential(size=len(odds))
    freed: Bools = draw >= np.quantile(draw[odds > 0], 1 - rng.uniform(*FREED_SHARE))
    return freed
