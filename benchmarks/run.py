"""Run suites of cases: fleetplan on all cores, then its peers side by side on a core each, with seed 0.

usage: python -m benchmarks.run SUITE... [--only TEXT] [--seeds N] [--set NAME=VALUE]... [--who NAME...] [--out FOLDER]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.cases import SHARED, SUITES, Case, scenario_folder

OVERRUN = 1.25  # times the limit, plus a minute, after which a peer is stopped
MOST_CHOICE_BYTES = 5_000_000  # of products; beyond this the referee's LP is too slow, and it checks only the rules
SPREAD_OF = ("first_plan_s", "seconds", "gap_%", "peak_gb")
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def measure(case: Case, folder: Path, settings: dict[str, object], plans: Path, contender: str) -> dict[str, object]:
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
            plan = Path(shutil.copy(Path(out) / "assignment.csv", plans / f"{case.label}.csv".replace(" ", "_")))
            figures |= refereed(with_own_settings(folder, Path(out), settings), plan, Path(out), settings)
    return figures


def with_own_settings(folder: Path, scratch: Path, settings: dict[str, object]) -> Path:
    """The referee takes the windows from scenario.toml alone."""
    if "retime_minutes" not in settings:
        return folder
    copy = Path(shutil.copytree(folder, scratch / "scenario", copy_function=shutil.copyfile))
    with (copy / "scenario.toml").open("a") as toml:
        toml.write(f"retime_minutes = {settings['retime_minutes']}\n")
    return copy


def refereed(folder: Path, plan: Path, out: Path, settings: dict[str, object]) -> dict[str, object]:
    """The independent referee's profit, where the referee is there; it has no nested revenue, so for that, network.

    A plan that it refuses ends the benchmark.
    """
    referee, measure = (
        SHARED / "tools" / "referee.py",
        {"nested": "network"}.get(str(settings["revenue"]), settings["revenue"]),
    )
    if measure == "choice" and (folder / "products.csv").stat().st_size > MOST_CHOICE_BYTES:
        measure = "leg"
    if not referee.exists():
        return {}
    rules = ["--purity", str(settings.get("purity", "none")), "--purity-by", str(settings.get("purity_by", "family"))]
    if (out / "routing.csv").exists():
        rules += ["--routing", str(out / "routing.csv")]
    command = [sys.executable, str(referee), str(folder), str(plan), *rules, *[f"--{measure}"] * (measure != "leg")]
    verdict = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return {f"referee_{measure}_profit": verdict[f"{measure}_profit"]}


def show(rows: pd.DataFrame, *, spread: bool) -> None:
    tables = [rows]
    if spread and (measured := [column for column in SPREAD_OF if column in rows]):
        tables.append(
            rows.groupby(["case", "contender"], sort=False)[measured].agg(["median", "min", "max"]).reset_index()
        )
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
    (args.out / "plans").mkdir(parents=True, exist_ok=True)
    changes, rows = dict(change.split("=", 1) for change in args.set), []
    for listed in (case for suite in args.suites for case in SUITES[suite] if args.only in case.label):
        case = Case(listed.scenario, listed.seconds, listed.settings | changes, listed.peers)
        peers = [peer for peer in case.peers if not args.who or peer in args.who]
        if (folder := scenario_folder(case.scenario, args.out)) is None:
            print(f"{case.label}: skipped, since the public schedule is not under {SHARED}")
            continue
        for seed in range(args.seeds):
            run = partial(
                measure, case, folder, {"time_limit": case.seconds, "seed": seed} | case.settings, args.out / "plans"
            )
            found = [run("fleetplan")] if not args.who or "fleetplan" in args.who else []
            with ThreadPoolExecutor(2) as side_by_side:
                found += side_by_side.map(run, peers if seed == 0 else [])
            with (args.out / "results.jsonl").open("a") as log:
                log.writelines(json.dumps(row) + "\n" for row in found)
            print(f"{case.label}, seed {seed}: done", flush=True)
            rows += found
    show(pd.DataFrame(rows), spread=args.seeds > 1)


if __name__ == "__main__":
    main()
