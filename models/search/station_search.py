"""A search among the stations' types alone, judged by the LP.

Whole plans judge them badly: rounding the flights costs more, and varies more, than one station's types can gain.
"""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import Model
from fleetplan.models.search.parameters import STATIONS
from fleetplan.models.search.relaxation import Node, Relaxation, relax
from fleetplan.models.search.station_dive import StationDive


@dataclass(eq=False)
class StationSearch:
    best: Node | None = None

    def offer(self, model: Model, held: Node, clock: Clock, best_value: float | None = None) -> bool:
        """Keep these stations' types if the LP earns more with them than with the best, whose value may be given."""
        judged = _judged(model, held, clock)
        if judged.relaxation.needs_slack or clock.expired():
            return False
        if best_value is None:
            best_value = _judged(model, self.best, clock).value if self.best else -np.inf
        is_better = judged.value > best_value + STATIONS.least_gain * model.aircraft_worth
        if is_better:
            self.best = judged
        return is_better

    def improve(self, model: Model, root: Relaxation, rng: np.random.Generator, clock: Clock) -> bool:
        """Settle some of the stations again, and say whether that was better."""
        start = self.best
        assert start is not None
        best = _judged(model, start, clock)
        reopened = model.problem.types.keeping(best.allowed, _freed(model, root, best.relaxation, rng))
        bearable = float(np.exp(rng.uniform(*np.log(STATIONS.bearable_costs))))
        held = StationDive(model, Node(reopened, best.relaxation), rng, clock, best.value, bearable).run()
        return held is not None and self.offer(model, held, clock, best.value if self.best is start else None)


def _judged(model: Model, held: Node, clock: Clock) -> Node:
    """Each move has profits of its own, so an earlier value cannot be compared."""
    return Node(held.allowed, relax(model, held.allowed, held.relaxation, STATIONS.judging, clock))


def _freed(model: Model, root: Relaxation, held: Relaxation, rng: np.random.Generator) -> Bools:
    """A draw of stations, most likely those whose flights the limits have moved furthest from the root's answer."""
    types = model.problem.types
    moved = abs(types.visits @ types.by_bundle(held.weights - root.weights)).sum(axis=1)
    odds = (moved + STATIONS.size_odds * model.problem.schedule.operations) * np.isfinite(types.stated_limit)
    draw = odds / rng.exponential(size=len(odds))
    freed: Bools = draw >= np.quantile(draw[odds > 0], 1 - rng.uniform(*STATIONS.freed_share))
    return freed
