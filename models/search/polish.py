"""Neighbourhood search: open a part of the best plan and solve it again, by branch and bound or by a dive."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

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
from fleetplan.models.search.rota import Move
from fleetplan.models.search.station_search import StationSearch

MIP_SECONDS = 1.2
STUCK_REPAIRS = 6
MOST_CHOICES_FOR_TYPES = 30_000  # beyond this, reopening every flight costs as much as a whole dive


@dataclass
class Opening:
    neighbourhood: Neighbourhood
    size: float


@dataclass(eq=False)
class Polisher:
    """`guide` gives the model on which to propose changes to a plan, or a whole new one; by default the incumbent's."""

    incumbent: Incumbent
    root: Relaxation
    prices: Prices
    guide: Callable[[Ints | None, np.random.Generator], Compiled] | None = None
    _stations: StationSearch = field(default_factory=StationSearch)
    _failed_repairs: int = 0

    def moves(self, whole_dives: int) -> list[Move]:
        """The moves. The first is a dive on the whole model, to be made `whole_dives` times before any other."""
        problem = self.incumbent.model.problem
        choices = float(problem.legal.sum())
        exact = {
            "fleets": Opening(neighbourhoods.some_fleets, 1200),
            "disagreement": Opening(neighbourhoods.disagreement, 800),
            "stations": Opening(neighbourhoods.some_stations, 1000),
            "time band": Opening(neighbourhoods.time_band, 1200),
        }
        dived = {
            "small dive": Opening(neighbourhoods.some_fleets, min(choices / 7, 2000)),
            "large dive": Opening(neighbourhoods.some_fleets, min(choices / 3, 8000)),
            "station dive": Opening(neighbourhoods.some_stations, min(choices / 3, 4000)),
        }
        moves = [Move("dive", self.dive_whole, least_share=0.1, owed=whole_dives)]
        if np.isfinite(problem.stated_limit).any() and not problem.soft_limits:
            moves.append(Move("station search", self._search_stations, 0.5, lambda: self._stations.best is not None))
        if problem.minds_types.any() and choices <= MOST_CHOICES_FOR_TYPES:
            types = Opening(neighbourhoods.station_types, max(problem.minds_types.sum() / 4, 4))
            moves.append(Move("station types", partial(self._improve, self._dive, types), least_share=0.6))
        moves += [Move(name, partial(self._improve, self._dive, opening)) for name, opening in dived.items()]
        return moves + [Move(name, partial(self._improve, self._solve, opening)) for name, opening in exact.items()]

    def dive_whole(self, rng: np.random.Generator, clock: Clock) -> float:
        dive = self._whole_dive(rng, clock)
        if self._stations.best and self.incumbent.profit is not None and rng.random() < 0.5:
            dive.allowed, dive.relaxation = self._stations.best
        elif not dive.settle_stations():
            return 0.0
        elif dive.allowed is not dive.model.problem.legal:
            self._stations.offer(dive.model, (dive.allowed, dive.relaxation), clock)
        return self.incumbent.offer(dive.run())

    def _search_stations(self, rng: np.random.Generator, clock: Clock) -> float:
        dive = self._whole_dive(rng, clock)
        if not self._stations.improve(dive.model, self.root, rng, clock) or self._stations.best is None:
            return 0.0
        dive.allowed, dive.relaxation = self._stations.best
        return self.incumbent.offer(dive.run())

    def _whole_dive(self, rng: np.random.Generator, clock: Clock) -> Dive:
        best, model = self.incumbent.best, jittered(self._model(None, rng), rng)
        floor = _score(model, best) if best and best.legal else -np.inf
        return Dive(model, model.problem.legal, self.root, rng, clock, floor)

    def _improve(
        self,
        solver: Callable[[Opening, Surroundings, Bools, Clock], Ints | None],
        opening: Opening,
        rng: np.random.Generator,
        clock: Clock,
    ) -> float:
        incumbent, around = self.incumbent, self.incumbent.current
        if around is None:
            return self.dive_whole(rng, clock)
        near = Surroundings(self._model(around, rng), around, self.root.weights, self._options(around, rng), rng)
        allowed = opening.neighbourhood(near, opening.size * rng.uniform(0.6, 1.4))
        gain = incumbent.offer(solver(opening, near, allowed, clock), around)
        if incumbent.profit is None and incumbent.best and incumbent.best.slack >= around.slack:
            self._failed_repairs += 1
            if self._failed_repairs % STUCK_REPAIRS == 0:
                # Dearer slack is traded for slack elsewhere, which may be easier to be rid of.
                incumbent.model = incumbent.model.with_dearer_slack(incumbent.best.point > 0)
        return gain

    def _dive(self, _: Opening, near: Surroundings, allowed: Bools, clock: Clock) -> Ints | None:
        model = jittered(near.model, near.rng)
        floor = _score(model, near.around) - self.incumbent.leeway()
        return Dive(model, allowed, self.root, near.rng, clock, floor).run()

    def _solve(self, opening: Opening, near: Surroundings, allowed: Bools, clock: Clock) -> Ints | None:
        """Branch and bound from the plan. The opening grows while that ends in good time, and shrinks when not."""
        model, around, began = near.model, near.around, time.monotonic()
        part = restrict(model, within_limits(model.problem, allowed), elastic=not around.legal)
        gap = min(self.incumbent.bound - self.incumbent.score(around), 0.01 * abs(around.profit))
        answer = solve_mip(
            part.lp,
            clock.within(MIP_SECONDS),
            start=around.point[part.columns],
            absolute_gap=0.002 * gap,
            options=QUICK | {"random_seed": int(near.rng.integers(2**31 - 1))},
        )
        was_quick = time.monotonic() - began < MIP_SECONDS / 4
        growth = 0.8 if not answer.finished else 1.15 if was_quick else 1.0
        opening.size = min(max(opening.size * growth, 50), 2 * model.problem.legal.size)
        return None if answer.values is None else part.plan(answer.values)

    def _model(self, around: Candidate | None, rng: np.random.Generator) -> Compiled:
        return self.guide(around.plan if around else None, rng) if self.guide else self.incumbent.model

    def _options(self, around: Candidate, rng: np.random.Generator) -> Bools:
        """The choices that lose least at the root's prices, and none that loses more than the whole gap."""
        problem, prices = self.incumbent.model.problem, self.prices
        ranked: Floats = prices.loss[problem.legal]
        kept = min(rng.choice([3, 4, 8] if around.legal else [4, 8, 16]) * len(prices.loss), len(ranked) - 1)
        most = np.partition(ranked, kept)[kept]
        if around.legal:
            most = min(most, prices.bound - around.profit)
        options: Bools = (prices.loss <= most) | (self.root.weights > 0.01) | problem.only(around.plan)
        return options & problem.legal


def jittered(model: Compiled, rng: np.random.Generator) -> Compiled:
    """Slightly different profits, to break ties and to send each dive its own way."""
    share = 1e-3 if model.earns.any() else 0.03  # where only aircraft count, every choice is a tie
    return model.earning(model.earns + share * model.flight_worth * rng.standard_normal(model.earns.shape))


def _score(model: Compiled, candidate: Candidate) -> float:
    return model.value(candidate.point) - float((model.slack_price * candidate.point).sum())
