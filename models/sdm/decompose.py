"""Station decomposition from end to end: its bound, and its integer plans for the search to improve."""

from dataclasses import dataclass, replace

import numpy as np

from fleetplan.models.common.arrays import Ints
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import Model
from fleetplan.models.sdm.blocks import split_into_blocks
from fleetplan.models.sdm.generation import Generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.sdm.integer import by_branch_and_bound, fix_and_price, fixed_options
from fleetplan.models.sdm.master import MasterAnswer
from fleetplan.models.sdm.parameters import GENERATION, INTEGER
from fleetplan.models.sdm.pricing import Pricer
from fleetplan.models.search.dive import Dive, perturbed
from fleetplan.models.search.operator_selection import Operator
from fleetplan.models.search.relaxation import Node
from fleetplan.models.search.search import Search
from fleetplan.models.settings import Settings


def start_generation(model: Model, hubs: Hubs, settings: Settings, cores: int) -> Generation:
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
        model = replace(incumbent.model, slack_price=incumbent.slack_price)
        self.generation.run(model, self.search.root, budget.share(GENERATION.time_share))
        self.generation.pricer.cores = 1  # from here on the other workers have moves of their own
        self.search.find_and_improve(clock, [Operator(self._make_whole, alone=True, owed=1)])

    def _make_whole(self, rng: np.random.Generator, clock: Clock) -> float:
        incumbent, answer = self.search.incumbent, self.generation.answer
        assert answer is not None
        model = perturbed(replace(incumbent.model, slack_price=incumbent.slack_price), rng)
        return incumbent.offer(integer_plan(model, self.generation, answer, rng, clock))


def integer_plan(
    model: Model, generation: Generation, answer: MasterAnswer, rng: np.random.Generator, clock: Clock
) -> Ints | None:
    settings, master = generation.settings, replace(generation.master, fixed={}, tried=[])
    if settings.sdm_integer != "fix-and-price":
        return by_branch_and_bound(
            model, master, answer, clock.share(INTEGER.time_share), on_aircraft=settings.sdm_integer == "branching"
        )
    answer = fix_and_price(model, generation.pricer, master, answer, rng, clock.share(INTEGER.time_share))
    # The flights between hubs, and any group that there was no time to fix, may still be fractional.
    return Dive(model, Node(fixed_options(model, master), answer.relaxation), rng, clock).run()
