"""Column generation: major iterations on the master, minor ones on the second-stage master (figures 3.6 and 3.10)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fleetplan.models.common.arrays import Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import Model
from fleetplan.models.sdm.dual_improvement import best_mixture, kept_duals
from fleetplan.models.sdm.master import Master, MasterAnswer
from fleetplan.models.sdm.parameters import GENERATION
from fleetplan.models.sdm.pricing import Dual, Pricer, Round
from fleetplan.models.search.relaxation import Relaxation
from fleetplan.models.settings import Settings


@dataclass(eq=False)
class Generation:
    """The pool outlives a run, so that ODFAM can go on with it under new revenue cuts."""

    pricer: Pricer
    settings: Settings
    on_bound: Callable[[float], object] | None = None
    log: list[tuple[float, ...]] = field(default_factory=list)  # rows of SDM_ITERATION_COLUMNS
    master: Master = field(init=False)
    answer: MasterAnswer | None = None
    major: int = 0
    bound: float = np.inf  # of the model last run
    best_dual: Dual = field(init=False)
    _duals: list[Dual] = field(default_factory=list)
    _skipped_until: Ints = field(init=False)

    def __post_init__(self) -> None:
        self.master = Master(self.pricer.pool)
        self._skipped_until = np.zeros(self.pricer.blocks.groups, dtype=np.int64)

    def run(self, model: Model, root: Relaxation, clock: Clock, most_majors: int = 10_000) -> MasterAnswer:
        """Starting from the single model's duals puts the very first bound at or below that model's."""
        first = self.best_dual = self.pricer.dual(model, root.iterate.duals)
        self.bound, self._duals = np.inf, [first]
        if self.answer is None:  # each group's most profitable column (3.5.1)
            self.pricer.price(
                model, self.pricer.dual(model, 0 * root.iterate.duals), clock.share(GENERATION.first_columns_share)
            )
        self._note(self.pricer.price(model, first, clock), first, 0, np.nan, 1.0, clock)
        weights = np.zeros(0) if self.answer is None else self.answer.column_weights
        self.answer = answer = MasterAnswer(root, weights, np.zeros(0))
        for _ in range(most_majors):
            self.major += 1
            self.answer = answer = self.master.solve(model, answer, GENERATION.master, clock)
            if clock.expired() or self.bound == -np.inf or self._iterate(model, answer, clock):
                break
        return answer

    def _iterate(self, model: Model, answer: MasterAnswer, clock: Clock) -> bool:
        """Price at the master's duals and improve them. Return whether a stopping rule holds (3.5.4)."""
        value, dual = answer.relaxation.value, self.pricer.dual(model, answer.relaxation.iterate.duals)
        skipped = self._skipped_until > self.major
        negligible = max(self.settings.gap, 1e-7) * abs(value)
        found = self.pricer.price(model, dual, clock, skipped)
        self._skipped_until[found.priced & (found.gains <= 0)] = self.major + 1 + self.settings.skip_iterations
        self._note(found, dual, 0, value, 1.0, clock)
        if skipped.any() and found.gains.sum() <= negligible:  # stop only once every group has been priced
            self._skipped_until[:] = 0
            found = self.pricer.price(model, dual, clock)
            self._note(found, dual, 0, value, 1.0, clock)
        if found.gains.sum() <= negligible:
            return True
        if self.settings.dual_improvement != "none":
            self._improve(model, [*self._duals, dual], clock)
        return self.bound - value <= negligible and not answer.relaxation.needs_slack

    def _improve(self, model: Model, duals: list[Dual], clock: Clock) -> None:
        for minor in range(1, GENERATION.most_minor_iterations + 1):
            mixture = best_mixture(model, self.pricer, duals, clock)
            if mixture is None:
                return
            found = self.pricer.price(model, mixture.dual, clock)
            self._note(found, mixture.dual, minor, mixture.value, mixture.weights[-1], clock)
            self._duals = kept_duals(duals, mixture, self.settings.dual_improvement, self.settings.dual_memory)
            if not found.new_columns:
                return

    def _note(self, found: Round, dual: Dual, minor: int, value: float, weight: float, clock: Clock) -> None:
        if found.bound < self.bound:
            self.bound, self.best_dual = found.bound, dual
            if self.on_bound:
                self.on_bound(found.bound)
        bound = self.bound if np.isfinite(self.bound) else np.nan
        self.log.append(
            (
                self.major,
                minor,
                clock.elapsed(),
                value,
                bound,
                1 - weight,
                weight,
                found.new_columns,
                found.priced.sum(),
            )
        )
