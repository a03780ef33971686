"""Plans against the first of them in the booking simulation, with passengers who choose again and who do not.

usage: python -m benchmarks.choosing SCENARIO PLAN.csv PLAN.csv...   (benchmarks.run keeps its plans in out/bench/plans)
"""

import sys
import time
from pathlib import Path

from benchmarks.cases import scenario_folder
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.reading.standalone import read_plan
from fleetplan.models.stages.simulate import simulate_plan

DRAWS = 100


def main(name: str, first: str, *others: str) -> None:
    for revenue in ("choice", "nested"):
        scenario = read_scenario(scenario_folder(name, Path("out/bench")) or Path(name), {"revenue": revenue})
        for other in others:
            began = time.perf_counter()
            found = simulate_plan(scenario, read_plan(Path(other)), read_plan(Path(first)), draws=DRAWS)
            gain, (_, high) = found["gain_over_leg_plan"], found["gain_over_leg_plan_interval"]
            print(
                f"{Path(other).stem}, {'choosing' if found['passengers_choose'] else 'independent'} passengers: profit "
                f"{found['profit']:,.0f}, gain {gain:,.0f} +- {high - gain:,.0f}, {time.perf_counter() - began:.1f} s",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
