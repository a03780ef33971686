"""Run suites of cases: fleetplan on all cores, then its peers side by side on a core each.

usage: python -m benchmarks.run SUITE... [--only TEXT] [--seeds N] [--set NAME=VALUE]... [--who NAME...] [--out FOLDER]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.cases import SHARED, SUITES, Case, scenario_folder

OVERRUN = 1.25  # times the limit, plus a minute, after which a peer is stopped
SPREAD_OF = ("first_plan_s", "to_0.5%_s", "gap_%", "peak_gb")
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def measure(case: Case, folder: Path, settings: dict[str, object], contender: str) -> dict[str, object]:
    figures: dict[str, object] = {"case": case.label, "contender": contender, "seed": settings["seed"]}
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "benchmarks.contender", contender, str(folder), json.dumps(settings), out]
        patience = None if contender == "fleetplan" else OVERRUN * float(str(settings["time_limit"])) + 60
        try:
            subprocess.run(command, check=True, timeout=patience, env=os.environ | ONE_THREAD)
        except subprocess.TimeoutExpired:
            return figures | {"ending": "overran its limit"}
        figures |= json.loads((Path(out) / "figures.json").read_text())
        if "profit" in figures and contender == "fleetplan":
            figures |= refereed(folder, Path(out) / "assignment.csv", settings)
    return figures


def refereed(folder: Path, plan: Path, settings: dict[str, object]) -> dict[str, object]:
    """The independent referee's profit, where the referee is there; it has no nested revenue, so for that, network.

    A plan that it refuses ends the benchmark.
    """
    referee, is_network = SHARED / "tools" / "referee.py", settings["revenue"] != "leg"
    if not referee.exists():
        return {}
    rules = ["--purity", str(settings.get("purity", "none")), "--purity-by", str(settings.get("purity_by", "family"))]
    command = [sys.executable, str(referee), str(folder), str(plan), *rules, *["--network"] * is_network]
    verdict = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return {"referee_profit": verdict["network_profit" if is_network else "leg_profit"]}


def show(rows: pd.DataFrame, *, spread: bool) -> None:
    tables = [rows]
    if spread and (measured := [column for column in SPREAD_OF if column in rows]):
        tables.append(rows.groupby(["case", "contender"], sort=False)[measured].agg(["min", "max"]).reset_index())
    for table in tables:
        print(table.to_string(index=False, na_rep="-", float_format="{:,.3f}".format), end="\n\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--only", default="", help="cases whose label contains this")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--set", action="append", default=[], help="a setting for every case")
    parser.add_argument("--who", nargs="+", help="only these of the cases' contenders")
    parser.add_argument("--out", type=Path, default=Path("out/bench"))
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    changes, rows = dict(change.split("=", 1) for change in args.set), []
    for listed in (case for suite in args.suites for case in SUITES[suite] if args.only in case.label):
        case = Case(listed.scenario, listed.seconds, listed.settings | changes, listed.peers)
        peers = [peer for peer in case.peers if not args.who or peer in args.who]
        if (folder := scenario_folder(case.scenario, args.out)) is None:
            print(f"{case.label}: skipped, since the public schedule is not under {SHARED}")
            continue
        for seed in range(args.seeds):
            run = partial(measure, case, folder, {"time_limit": case.seconds, "seed": seed} | case.settings)
            found = [run("fleetplan")] if not args.who or "fleetplan" in args.who else []
            with ThreadPoolExecutor(2) as side_by_side:
                found += side_by_side.map(run, peers)
            with (args.out / "results.jsonl").open("a") as log:
                log.writelines(json.dumps(row) + "\n" for row in found)
            print(f"{case.label}, seed {seed}: done", flush=True)
            rows += found
    show(pd.DataFrame(rows), spread=args.seeds > 1)


if __name__ == "__main__":
    main()
