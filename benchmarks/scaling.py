"""Time and memory of all that is not optimisation, on synthetic US19 at a given size.

usage: python -m benchmarks.scaling SIZE
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from benchmarks.memory import peak_gb
from fleetplan.data.outputs import write_run
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.synthetic import generate_airline, write_scenario
from fleetplan.models.diagnosis import diagnose
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import build_network
from fleetplan.models.outcome import evaluate_plan
from fleetplan.models.sdm.hubs import choose_hubs


@contextmanager
def timed(step: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"{step:<22}{time.perf_counter() - began:7.1f} s", flush=True)


def write_input(size: float, folder: Path) -> pd.DataFrame:
    airline = generate_airline("us19", size=size, booked_products=0)
    write_scenario(airline.scenario, folder)
    return airline.known_plan


def main(size: float, work: Path) -> None:
    with ProcessPoolExecutor(1) as elsewhere:  # so that generating does not count towards the memory
        plan = elsewhere.submit(write_input, size, work / "scenario").result()
    with timed("all"):
        with timed("read and diagnose"):
            scenario = read_scenario(work / "scenario", {"purity": "moderate", "revenue": "network"})
            diagnose(scenario)
        with timed("network and hubs"):
            network = build_network(scenario)
            choose_hubs(scenario)
        with timed("store"):
            for table in (scenario.flights, scenario.products, network.nodes, network.arcs):
                table.to_parquet(work / "table.parquet")
                pd.read_parquet(work / "table.parquet")
        with timed("model"):
            build_model(build_problem(scenario, network, build_money(scenario)))
        with timed("check and report"):
            write_run(work / "out", scenario, evaluate_plan(scenario, plan))
    print(f"{len(scenario.flights):,} flights, {len(scenario.products):,} products, {peak_gb():.2f} GB at the peak")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(float(sys.argv[1]), Path(scratch))
