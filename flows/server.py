"""The Prefect server of a command: the one that Prefect's settings name, or else an embedded one on loopback.

Prefect's own temporary server would start only after the imports, outlive a killed run, and lose the last task states.
"""

import contextlib
import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fleetplan.data.store.home import home
from fleetplan.flows.environment import prepare_prefect
from fleetplan.flows.profiles import configured_api_url, is_idle_local_port
from fleetplan.models.errors import FleetplanError

_STARTUP_SECONDS = 300


@dataclass(frozen=True)
class Server:
    api_url: str
    process: "subprocess.Popen[str] | None" = None  # if it is embedded

    def wait_until_ready(self) -> None:
        import httpx
        from prefect.client.orchestration import get_client
        from prefect.settings import PREFECT_API_URL, temporary_settings

        if self.process:
            try:  # the port is open from the start, and answers once the database is ready
                httpx.get(f"{self.api_url}/health", timeout=_STARTUP_SECONDS, trust_env=False).raise_for_status()
            except httpx.HTTPError:
                raise FleetplanError(f"The embedded Prefect server did not start. See {_log_file()}.") from None
        try:  # a server with a password answers a health check from anyone, but not this
            with temporary_settings({PREFECT_API_URL: self.api_url}), get_client(sync_client=True) as client:
                client.hello()
        except (httpx.HTTPError, RuntimeError) as error:
            raise FleetplanError(f"The Prefect server at {self.api_url} {_trouble(error)}") from None


def _trouble(error: BaseException) -> str:
    response = getattr(error, "response", None) or getattr(error.__cause__, "response", None)
    if response is not None and response.status_code in (401, 403):
        return (
            "refused the login. Set PREFECT_API_AUTH_STRING to its user:password, in the environment or with "
            "`prefect config set`. For Prefect Cloud, run `prefect cloud login`."
        )
    return f"does not answer ({error}). Start it, or set PREFECT_API_URL to nothing to use the embedded server."


def _log_file() -> Path:
    return home() / "prefect" / "server.log"


def existing_server() -> str | None:
    """The address of the server to use in place of an embedded one. The answer is kept in PREFECT_API_URL."""
    prepare_prefect()
    if "PREFECT_API_URL" not in os.environ and (api_url := configured_api_url()):
        idle = is_idle_local_port(api_url)
        choice = "It is not running, so the embedded server is used" if idle else "Runs are recorded there"
        logging.getLogger("fleetplan").info("Your Prefect settings name the server %s. %s.", api_url, choice)
        os.environ["PREFECT_API_URL"] = "" if idle else api_url
    return os.environ.get("PREFECT_API_URL") or None


@contextlib.contextmanager
def prefect_server(*, ui_port: int | None = None) -> Iterator[Server]:
    """Enter before importing Prefect, then import while the server starts. With a port, it has a UI and a scheduler."""
    if api_url := existing_server():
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
