"""Station decomposition from end to end: its bound, and its integer plans for the search to polish."""

from dataclasses import dataclass, replace

import numpy as np

from fleetplan.models.arrays import Ints
from fleetplan.models.sdm.blocks import split_into_blocks
from fleetplan.models.sdm.generation import Generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.sdm.integer import by_branch_and_bound, fix_and_price, fixed_choices
from fleetplan.models.sdm.master import MasterAnswer
from fleetplan.models.sdm.pricing import Pricer
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.compiled import Compiled
from fleetplan.models.search.dive import Dive
from fleetplan.models.search.polish import jittered
from fleetplan.models.search.rota import Move
from fleetplan.models.search.search import Search
from fleetplan.models.settings import Settings

GENERATION_SHARE = 0.2
INTEGER_SHARE = 0.3


def start_generation(model: Compiled, hubs: Hubs, settings: Settings, cores: int) -> Generation:
    is_hub = hubs.stations.set_index("station")["hub"].reindex(model.problem.schedule.stations).to_numpy(bool)
    return Generation(Pricer(model, split_into_blocks(model, is_hub), settings.fractional_subproblem, cores), settings)


@dataclass(eq=False)
class Decomposition:
    search: Search
    generation: Generation

    def run(self, clock: Clock, budget: Clock) -> None:
        """Generate columns for a share of `budget`; then integer plans from them take turns with the other moves."""
        incumbent = self.search.incumbent
        incumbent.step, self.generation.on_bound = "column generation", incumbent.prove
        self.generation.run(incumbent.model, self.search.root, budget.share(GENERATION_SHARE))
        self.generation.pricer.cores = 1  # from here on the other workers have moves of their own
        self.search.find_and_polish(clock, [Move("station plans", self._make_whole, alone=True, owed=1)])

    def _make_whole(self, rng: np.random.Generator, clock: Clock) -> float:
        incumbent, answer = self.search.incumbent, self.generation.answer
        assert answer is not None
        model = jittered(incumbent.model, rng)
        return incumbent.offer(integer_plan(model, self.generation, answer, rng, clock))


def integer_plan(
    model: Compiled, generation: Generation, answer: MasterAnswer, rng: np.random.Generator, clock: Clock
) -> Ints | None:
    settings, master = generation.settings, replace(generation.master, fixed={}, tried=[])
    if settings.sdm_integer != "fix-and-price":
        return by_branch_and_bound(
            model, master, answer, clock.share(INTEGER_SHARE), on_aircraft=settings.sdm_integer == "branching"
        )
    answer = fix_and_price(model, generation.pricer, master, answer, rng, clock.share(INTEGER_SHARE))
    # The flights between hubs, and any group that there was no time to fix, may still be fractional.
    return Dive(model, fixed_choices(model, master), answer.relaxation, rng, clock).run()
