"""The Prefect server of a command: the one that PREFECT_API_URL names, or else an embedded one on loopback.

Prefect's own temporary server would start only after the imports, outlive a killed run, and lose the last task states.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fleetplan.data.store.home import home
from fleetplan.flows.environment import prepare_prefect
from fleetplan.models.errors import FleetplanError

_STARTUP_SECONDS = 300


@dataclass(frozen=True)
class Server:
    api_url: str
    process: "subprocess.Popen[str] | None" = None  # if it is embedded

    def wait_until_ready(self) -> None:
        import httpx
        from prefect.client.orchestration import get_client

        if self.process:
            try:  # the port is open from the start, and answers once the database is ready
                httpx.get(f"{self.api_url}/health", timeout=_STARTUP_SECONDS, trust_env=False).raise_for_status()
            except httpx.HTTPError:
                raise FleetplanError(f"The embedded Prefect server did not start. See {_log_file()}.") from None
            return
        with get_client(sync_client=True) as client:
            if error := client.api_healthcheck():
                raise FleetplanError(
                    f"The Prefect server at {self.api_url} does not answer ({error}). "
                    "Start it, or unset PREFECT_API_URL to use the embedded server."
                )


def _log_file() -> Path:
    return home() / "prefect" / "server.log"


@contextlib.contextmanager
def prefect_server(*, ui_port: int | None = None) -> Iterator[Server]:
    """Enter before importing Prefect, then import while the server starts. With a port, it has a UI and a scheduler."""
    prepare_prefect()
    if api_url := os.environ.get("PREFECT_API_URL"):
        yield Server(api_url)
        return
    with embedded_server(ui_port) as server:
        os.environ["PREFECT_API_URL"] = server.api_url
        for name in ("NO_PROXY", "no_proxy"):
            os.environ[name] = ",".join(filter(None, [os.environ.get(name), "127.0.0.1"]))
        try:
            yield server
        finally:
            send_last_records()
            del os.environ["PREFECT_API_URL"]


@contextlib.contextmanager
def embedded_server(ui_port: int | None) -> Iterator[Server]:
    # -P keeps the user's own files, say a models.py in the working folder, from shadowing imports.
    command = [
        sys.executable,
        "-P",
        "-m",
        "fleetplan.flows.server_process",
        *([] if ui_port is None else [str(ui_port)]),
    ]
    pipe = subprocess.PIPE
    with (
        _log_file().open("a") as log,
        # In a session of its own, so that Ctrl-C leaves it up to record how the run ended. Leaving this block closes
        # its standard input, which stops it, and so does the death of this process.
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, text=True, start_new_session=True) as process,
    ):
        announced = process.stdout.readline().strip() if process.stdout else ""
        if not announced.startswith("http"):
            raise FleetplanError(announced or f"The embedded Prefect server did not start. See {_log_file()}.")
        yield Server(announced, process)


def send_last_records() -> None:
    """Prefect would send these as Python exits, when the embedded server has gone."""
    if "prefect.flow_engine" in sys.modules:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        APILogWorker.drain_all(timeout=10)
        EventsWorker.drain_all(timeout=10)
