"""Station decomposition from end to end: its bound, and its integer plan for the search to polish."""

from dataclasses import replace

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
from fleetplan.models.search.search import Search
from fleetplan.models.settings import Settings

GENERATION_SHARE = 0.3
INTEGER_SHARE = 0.2


def start_generation(model: Compiled, hubs: Hubs, settings: Settings, cores: int) -> Generation:
    is_hub = hubs.stations.set_index("station")["hub"].reindex(model.problem.schedule.stations).to_numpy(bool)
    pricer = Pricer(model, split_into_blocks(model, is_hub), settings.fractional_subproblem, cores)
    return Generation(pricer, settings)


def decompose_and_solve(
    search: Search, hubs: Hubs, settings: Settings, clock: Clock, log: list[tuple[float, ...]]
) -> None:
    incumbent, model = search.incumbent, search.incumbent.model
    incumbent.step = "column generation"
    generation = start_generation(model, hubs, settings, search.cores)
    generation.log, generation.on_bound = log, incumbent.prove
    answer = generation.run(model, search.root, clock.share(GENERATION_SHARE))
    if not incumbent.is_settled():
        incumbent.step = settings.sdm_integer
        incumbent.offer(integer_plan(model, generation, answer, clock.share(INTEGER_SHARE)))


def integer_plan(model: Compiled, generation: Generation, answer: MasterAnswer, clock: Clock) -> Ints | None:
    settings, master = generation.settings, replace(generation.master, fixed={}, tried=[])
    if settings.sdm_integer != "fix-and-price":
        return by_branch_and_bound(model, master, answer, clock, on_aircraft=settings.sdm_integer == "branching")
    answer = fix_and_price(model, generation.pricer, master, answer, clock.share(0.7))
    # The flights between hubs may still be fractional.
    rng = np.random.default_rng(settings.seed)
    return Dive(model, fixed_choices(model, master), answer.relaxation, rng, clock).run()
