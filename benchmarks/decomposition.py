"""Station decomposition alone: its bound and its own plans, and its major iterations by option for dual improvement.

usage: python -m benchmarks.decomposition [SCENARIO]   (with one, the options under moderate purity)
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.cases import DECOMPOSED, METHOD_SECONDS, scenario_folder
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.common.clock import Clock, core_count
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import build_network
from fleetplan.models.sdm.decompose import integer_plan, start_generation
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.search.dive import perturbed
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.search import Search

SECONDS = 90
STOPPING_GAP = 0.001  # the thesis's


def alone(name: str, folder: Path, rules: dict[str, str]) -> None:
    """As `method = sdm` with the limit of suite `methods`, but with no search or branching on the single model."""
    scenario, clock = read_scenario(folder, {"revenue": "leg", **rules}), Clock.start(METHOD_SECONDS)
    model = build_model(build_problem(scenario, build_network(scenario), build_money(scenario)))
    search = Search(incumbent := Incumbent(model, clock, 0), core_count(None), 0)
    search.solve_root(clock)
    generation = start_generation(model, choose_hubs(scenario), scenario.settings, search.cores)
    model, generation.on_bound = replace(model, slack_price=incumbent.slack_price), incumbent.prove
    answer, rng = generation.run(model, search.root, clock.share(0.5)), np.random.default_rng(0)
    while not clock.expired():
        incumbent.offer(integer_plan(perturbed(model, rng), generation, answer, rng, clock))
    print(name, rules, incumbent.progress(), f"gap {incumbent.progress().gap}", flush=True)


def measure(name: str, folder: Path) -> None:
    scenario = read_scenario(folder, {"purity": "moderate", "gap": STOPPING_GAP})
    model = build_model(build_problem(scenario, build_network(scenario), build_money(scenario)))
    search, hubs = Search(Incumbent(model, Clock.start(600), 0), core_count(None), 0), choose_hubs(scenario)
    search.solve_root(search.incumbent.clock)
    print(f"{name}: the single model's root gives {search.prices.bound:,.0f}")
    for option in ("none", "all", "recent", "line"):
        settings, clock = scenario.settings.model_copy(update={"dual_improvement": option}), Clock.start(SECONDS)
        generation = start_generation(search.incumbent.model, hubs, settings, search.cores)
        value = generation.run(search.incumbent.model, search.root, clock).relaxation.value
        print(
            f"  {option:<7}{generation.major:4} major iterations{'' if clock.left() else ' (not converged)'}, "
            f"{len(generation.pricer.pool):,} columns, master {value:,.0f}, bound {generation.bound:,.0f}, "
            f"{clock.elapsed():.1f} s",
            flush=True,
        )


if __name__ == "__main__":
    for wanted, rules in DECOMPOSED * (len(sys.argv) == 1):
        if found := scenario_folder(wanted, Path("out/bench")):
            alone(wanted, found, rules)
    for wanted in sys.argv[1:]:
        if found := scenario_folder(wanted, Path("out/bench")):
            measure(wanted, found)
