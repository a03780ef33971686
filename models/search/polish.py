"""Neighbourhood search: open a part of the best plan, solve it again, and give more time to the moves that pay."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.arrays import Bools, Floats, Ints
from fleetplan.models.search import neighbourhoods
from fleetplan.models.search.bound import Prices
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.dive import Dive
from fleetplan.models.search.highs import QUICK, solve_mip
from fleetplan.models.search.incumbent import Candidate, Incumbent
from fleetplan.models.search.neighbourhoods import Neighbourhood, Surroundings
from fleetplan.models.search.relaxation import Relaxation
from fleetplan.models.search.restriction import restrict, within_limits

MIP_SECONDS = 1.5
MEMORY = 0.85  # of a move's gains and times, from one use to the next
STALLED_MOVES = 6


@dataclass
class Move:
    name: str
    neighbourhood: Neighbourhood | None  # None opens the whole plan
    size: float  # open choices
    dives: bool = False
    least_share: float = 0.15  # of the best move's time, when this one has gained nothing lately
    turn: float = 0.0  # seconds used, each weighted by how little the move was paying
    gain: float = 0.0
    seconds: float = 1e-3


@dataclass(eq=False)
class Polisher:
    """`guide` gives the model on which to propose changes to a plan; by default the incumbent's own."""

    incumbent: Incumbent
    root: Relaxation
    prices: Prices
    guide: Callable[[Ints, np.random.Generator], Compiled] | None = None
    fruitless: int = 0  # moves since the last gain
    moves: list[Move] = field(init=False)

    def __post_init__(self) -> None:
        choices = float(self.incumbent.model.problem.legal.sum())
        self.moves = [
            Move("fleets", neighbourhoods.some_fleets, 1200),
            Move("disagreement", neighbourhoods.disagreement, 1000),
            Move("stations", neighbourhoods.some_stations, 1000),
            Move("time band", neighbourhoods.time_band, 1200),
            Move("fleet dive", neighbourhoods.some_fleets, choices / 6, dives=True),
            Move("dive", None, choices, dives=True, turn=2.0),
        ]
        if self.incumbent.model.problem.counts_types.any():
            self.moves.insert(0, Move("station types", neighbourhoods.station_types, 6, dives=True, least_share=1.0))

    def work(self, rng: np.random.Generator, clock: Clock, moves: float = np.inf) -> None:
        while moves > 0 and not clock.expired():
            moves -= 1
            move = min(self.moves, key=lambda move: move.turn) if self.incumbent.best else self.moves[-1]
            best_rate = max(other.gain / other.seconds for other in self.moves)
            share = move.least_share + (move.gain / move.seconds / best_rate if best_rate else 0)
            move.turn += 1 / share  # in advance, so that the next worker takes another move
            began = time.monotonic()
            gain = self._make(move, rng, clock)
            seconds = time.monotonic() - began
            move.turn += (seconds - 1) / share
            move.gain, move.seconds = MEMORY * move.gain + gain, MEMORY * move.seconds + seconds
            self.fruitless = 0 if gain else self.fruitless + 1
            if self.incumbent.profit is None and self.fruitless % STALLED_MOVES == STALLED_MOVES - 1:
                self._raise_slack_prices()

    def _make(self, move: Move, rng: np.random.Generator, clock: Clock) -> float:
        incumbent, around = self.incumbent, self.incumbent.best
        model = self.guide(around.plan, rng) if self.guide and around else incumbent.model
        if around is None or move.neighbourhood is None:
            return incumbent.offer(Dive(jittered(model, rng), model.problem.legal, self.root, rng, clock).run())
        near = Surroundings(model, around, self.root.weights, self._options(around, rng, move.dives), rng)
        allowed = move.neighbourhood(near, move.size * rng.uniform(0.7, 1.3))
        if move.dives:
            return self._dive(move, model, allowed, around, rng, clock)
        part = restrict(model, within_limits(model.problem, allowed), elastic=not around.legal)
        began = time.monotonic()
        answer = solve_mip(
            part.lp,
            clock.within(MIP_SECONDS),
            start=around.point[part.columns],
            absolute_gap=0.002 * min(incumbent.bound - incumbent.score(around), 0.01 * abs(around.profit)),
            options=QUICK | {"random_seed": int(rng.integers(2**31 - 1))},
        )
        quick = time.monotonic() - began < MIP_SECONDS / 3
        move.size *= 0.8 if not answer.finished else 1.2 if quick else 1.03
        move.size = min(max(move.size, 50), 2 * model.problem.legal.size)
        return 0.0 if answer.values is None else incumbent.offer(part.plan(answer.values), around)

    def _dive(
        self, move: Move, model: Compiled, allowed: Bools, around: Candidate, rng: np.random.Generator, clock: Clock
    ) -> float:
        model = jittered(model, rng)
        floor = model.value(around.point) - float((model.slack_price * around.point).sum())
        dive = Dive(model, allowed, self.root, rng, clock, floor)
        plan = dive.run()
        if move.name == "station types":
            move.size = float(
                np.clip(move.size * (0.9 if dive.lost_at_stations else 1.15), 3, len(model.problem.limit))
            )
        return self.incumbent.offer(plan, around)

    def _options(self, around: Candidate, rng: np.random.Generator, generous: bool) -> Bools:
        """The choices that lose least at the root's prices, and none that loses more than the whole gap."""
        problem, loss = self.incumbent.model.problem, self.prices.loss
        per_bundle = rng.choice([4, 8] if generous or not around.legal else [2, 3, 4, 8])
        ranked: Floats = loss[problem.legal]
        kept = min(per_bundle * len(loss), len(ranked) - 1)
        most = np.partition(ranked, kept)[kept]
        if around.legal:
            most = min(most, self.prices.bound - around.profit)
        options: Bools = (loss <= most) | (self.root.weights > 0.01) | problem.only(around.plan)
        return options & problem.legal

    def _raise_slack_prices(self) -> None:
        """Make the slack in use dearer, so that the search trades it for slack elsewhere, which may then go."""
        if best := self.incumbent.best:
            self.incumbent.model = self.incumbent.model.with_dearer_slack(best.point > 0)


def jittered(model: Compiled, rng: np.random.Generator) -> Compiled:
    """Slightly different profits, to break ties and to send each dive its own way."""
    scale = 1e-3 * model.aircraft_worth * model.problem.aircraft.sum() / len(model.problem.bundle_of)
    return model.earning(model.earns + scale * rng.standard_normal(model.earns.shape))
