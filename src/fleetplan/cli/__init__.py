"""The command line. A command imports what it needs when it runs, so that `check` loads no solver and no Prefect."""

import atexit
import gc
import os
import signal
import sys

import click

from fleetplan.cli import nightly, planning, revenue, scenarios, studies
from fleetplan.cli.terminal import show_progress
from fleetplan.models.errors import FleetplanError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(package_name="fleetplan")
def fleetplan() -> None:
    """Airline fleet assignment with station purity, network revenue and a proven gap.

    Exit status: 0 done, 2 bad input, 3 proven infeasible, 4 no plan found in time, 1 anything else.
    """


for command in (
    *(planning.run, planning.demo, planning.evaluate),
    *(scenarios.check, scenarios.generate),
    *(revenue.unconstrain, revenue.allocate),
    *(studies.sweep, studies.compare),
    *(nightly.serve, nightly.accept, nightly.prune),
):
    fleetplan.add_command(command)


def exit_status(arguments: list[str]) -> int:
    """Run a command. However it ends, the user gets a message, and a traceback only by asking for one."""
    try:
        with show_progress():
            return int(fleetplan.main(arguments, "fleetplan", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        message, status = "Stopped.", 1
    except SystemExit as stop:  # how Prefect's runner answers a signal that comes before it has started
        return int(stop.code or 0)
    except FleetplanError as error:
        message, status = str(error), error.exit_status
    except Exception as error:
        if os.environ.get("FLEETPLAN_DEBUG"):
            raise
        message, status = _unforeseen(error), 1
    click.echo(message, err=True)
    return status


def _unforeseen(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return f"fleetplan failed: {type(error).__name__}: {error}\nSet FLEETPLAN_DEBUG=1 to see where."


def main() -> None:
    for library in ("OMP", "OPENBLAS"):  # the search uses the cores itself, and idle BLAS threads spin on them
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # by default the collector scans the libraries many times over as they load
    for stop in (signal.SIGINT, signal.SIGTERM):  # a shell starts background jobs with SIGINT ignored
        signal.signal(stop, signal.default_int_handler)
    status = 1
    # The last exit handler skips Python's teardown, which a cancelled solve that is still inside HiGHS would abort.
    atexit.register(lambda: os._exit(status))
    status = exit_status(sys.argv[1:])
