"""What the pipeline costs around the optimisation, and how soon a run stops: python benchmarks/pipeline.py"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import httpx
import psutil

from fleetplan.flows.environment import prepare_prefect
from fleetplan.flows.server import embedded_server

FLEETPLAN = [sys.executable, "-m", "fleetplan"]
LONG_RUN = ["run", "us7", "--out", "long", "--time-limit", "600", "--gap", "0"]


def timed(label: str, *arguments: str) -> None:
    started = time.perf_counter()
    subprocess.run([*FLEETPLAN, *arguments], check=True, capture_output=True)
    print(f"{label:50} {time.perf_counter() - started:5.1f} s", flush=True)


def time_to_stop(label: str, stop: Callable[[psutil.Popen], object]) -> None:
    """From the request, made during a solve, until the command and its children are gone."""
    run = psutil.Popen([*FLEETPLAN, *LONG_RUN], stderr=subprocess.PIPE, text=True)
    next(line for line in run.stderr if line.startswith("solve "))
    processes, started = [run, *run.children(recursive=True)], time.perf_counter()
    stop(run)
    psutil.wait_procs(processes)
    print(f"{label:50} {time.perf_counter() - started:5.1f} s", flush=True)


def cancel_newest_run(api_url: str) -> None:
    newest = httpx.post(f"{api_url}/flow_runs/filter", json={"sort": "EXPECTED_START_TIME_DESC"}).json()[0]
    httpx.post(f"{api_url}/flow_runs/{newest['id']}/set_state", json={"state": {"type": "CANCELLING"}})


def main(scratch: Path) -> None:
    os.chdir(scratch)
    os.environ["FLEETPLAN_HOME"] = str(scratch / "home")
    os.environ.pop("PREFECT_API_URL", None)
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "compiled")
    timed("demo, on first use", "demo", "--out", "demo")
    timed("check of the demo", "check", "demo/scenario")
    timed("cached run, embedded server", "run", "demo/scenario", "--out", "demo")
    timed("generate us7", "generate", "us7", "--out", "us7")
    timed("check of us7", "check", "us7")
    time_to_stop("Ctrl-C in a us7 solve, embedded server", lambda run: run.send_signal(signal.SIGINT))
    time_to_stop("SIGTERM in a us7 solve, embedded server", lambda run: run.terminate())
    prepare_prefect()
    with embedded_server(ui_port=0) as server:
        server.wait_until_ready()
        os.environ["PREFECT_API_URL"] = server.api_url
        for label in ("cached run, a new server's first", "cached run, running server"):
            timed(label, "run", "demo/scenario", "--out", "demo")
        time_to_stop("cancel in a us7 solve, running server", lambda _: cancel_newest_run(server.api_url))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
