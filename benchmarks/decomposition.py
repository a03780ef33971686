"""Major iterations of column generation under moderate purity, with each option for dual improvement.

usage: python -m benchmarks.decomposition SCENARIO... (names as in benchmarks/cases.py)
"""

import sys
from pathlib import Path

from benchmarks.cases import scenario_folder
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.common.clock import Clock, core_count
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import build_network
from fleetplan.models.sdm.decompose import start_generation
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.search import Search

SECONDS = 90
STOPPING_GAP = 0.001  # the thesis's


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
    for wanted in sys.argv[1:]:
        if found := scenario_folder(wanted, Path("out/bench")):
            measure(wanted, found)
