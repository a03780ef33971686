"""How much two workers slow each other: the same dives alone, on two threads, and in two processes.

usage: python -m benchmarks.workers SCENARIO PURITY
"""

import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from statistics import median

os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

import numpy as np

from benchmarks.cases import scenario_folder
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import build_network
from fleetplan.models.search.dive import Dive
from fleetplan.models.search.parameters import RELAXATION
from fleetplan.models.search.relaxation import Node, relax

REPEATS = 3


def dive(seed: int) -> None:
    Dive(model, Node(model.problem.options.every, root), np.random.default_rng(seed), clock).run()


def seconds(pool: ThreadPoolExecutor | ProcessPoolExecutor, workers: int) -> float:
    began = time.perf_counter()
    list(pool.map(dive, [0] * workers))
    return time.perf_counter() - began


if __name__ == "__main__":
    folder = scenario_folder(sys.argv[1], Path("out/bench"))
    assert folder is not None, "The public schedule is not there."
    scenario, clock = read_scenario(folder, {"purity": sys.argv[2], "revenue": "leg"}), Clock.start(np.inf)
    model = build_model(build_problem(scenario, build_network(scenario), build_money(scenario)))
    root = relax(model, model.problem.options.every, None, RELAXATION.root, clock)
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as processes, ThreadPoolExecutor(2) as threads:
        seconds(processes, 2)
        ways = {"alone": (threads, 1), "two threads": (threads, 2), "two processes": (processes, 2)}
        taken = [[seconds(*way) for way in ways.values()] for _ in range(REPEATS)]
    print({name: round(median(times), 2) for name, times in zip(ways, zip(*taken, strict=True), strict=True)})
