"""`serve`, `accept` and `prune`."""

import contextlib
import datetime
import re
import zoneinfo
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from fleetplan.cli.launch import check_settings
from fleetplan.cli.options import PATH, CommandWithSettings, setting_options
from fleetplan.cli.terminal import show_summary, show_warnings
from fleetplan.data.store.destination import check_destination
from fleetplan.data.store.home import default_cache, default_runs, default_runs_of, home
from fleetplan.flows.server import existing_server, prefect_server
from fleetplan.flows.stopping import stopping_promptly
from fleetplan.models.common.formatting import counted
from fleetplan.models.errors import FleetplanError, InputError

_GRACE_SECONDS = 20  # to cancel the runs under way and pause the schedule, which hangs if the server has gone


def _time_zone(_context: click.Context, _option: click.Parameter, name: str) -> str:
    if name not in zoneinfo.available_timezones():
        raise click.BadParameter(f"{name!r} is not an IANA time zone, such as Europe/Paris.")
    return name


def _service_name(_context: click.Context, _option: click.Parameter, name: str | None) -> str | None:
    if name is not None and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,59}", name):
        raise click.BadParameter(f"{name!r} is not a name of up to 60 letters, digits, dots, dashes and underscores.")
    return name


@contextlib.contextmanager
def _only_service(name: str | None) -> Iterator[None]:
    """A FLEETPLAN_HOME has at most one embedded server with a scheduler, and one service of each name."""
    from filelock import FileLock, Timeout

    locks = [f"serve-{name or ''}.lock", *([] if existing_server() else ["serve.lock"])]
    with contextlib.ExitStack() as held:
        try:
            for lock in locks:
                held.enter_context(FileLock(home() / lock, blocking=False))
        except Timeout:
            raise FleetplanError(
                f"Another `fleetplan serve` is using {home()}. To share its server, set PREFECT_API_URL to that and "
                "give this service a --name of its own. Or set another FLEETPLAN_HOME."
            ) from None
        yield


@click.command(cls=CommandWithSettings)
@click.argument("scenario", type=PATH)
@click.option("--out", type=PATH, metavar="DIR", help="Holds the dated runs. [default: FLEETPLAN_HOME/runs/NAME]")
@click.option("--cron", default="0 2 * * *", show_default=True, help="When the nightly run starts.")
@click.option("--timezone", default="UTC", show_default=True, callback=_time_zone, help="The time zone of --cron.")
@click.option("--port", type=click.IntRange(0, 65535), default=4200, show_default=True, help="0 picks a free one.")
@click.option("--name", callback=_service_name, help="Serve NAME-nightly and so on, beside other scenarios.")
@click.option("--notify", multiple=True, metavar="TYPE/NAME", help="A Prefect notification block to tell. Repeatable.")
@setting_options()
def serve(
    scenario: Path,
    out: Path | None,
    cron: str,
    timezone: str,
    port: int,
    name: str | None,
    notify: tuple[str, ...],
    overrides: dict[str, Any],
) -> None:
    """Plan a scenario every night, with a Prefect server and UI on loopback unless Prefect's settings name one."""
    runs = (out or (default_runs() / name if name else default_runs_of(scenario))).absolute()
    parameters: dict[str, Any] = {"scenario": str(scenario.absolute()), "out": str(runs)}
    if settings := check_settings(scenario, overrides):
        parameters["settings"] = settings
    if notify:
        parameters["notify"] = list(notify)
    check_destination(runs)
    with _only_service(name), stopping_promptly(_GRACE_SECONDS), prefect_server(ui_port=port) as server:
        from prefect.schedules import Cron
        from prefect.settings import get_current_settings

        from fleetplan.flows import deployments
        from fleetplan.flows.watching import check_not_served

        try:
            schedule = Cron(cron, timezone=timezone)
        except ValueError:
            raise click.BadParameter(f"{cron!r} is not a cron expression.", param_hint="--cron") from None
        server.wait_until_ready()
        names = [deployments.deployment_name(name, deployment) for deployment in deployments.deployment_options()]
        nightly = f"fleetplan/{deployments.deployment_name(name, deployments.NIGHTLY)}"
        if server.process is None:
            check_not_served(nightly)
        _check_blocks(notify)
        lines = [
            f"Prefect UI: {get_current_settings().ui_url}",
            f"Serving {', '.join(names)}. Nightly runs ({cron}, {timezone}) go to {runs}",
            f"To run now: PREFECT_API_URL={server.api_url} prefect deployment run {nightly} --watch",
            "Ctrl-C stops the service.",
        ]
        deployments.serve(parameters, schedule, lambda: click.echo("\n".join(lines)), name, click.echo)


def _check_blocks(names: tuple[str, ...]) -> None:
    """Only a warning: on an embedded server, a block can be created only while the service runs."""
    from fleetplan.flows.announcing import notification_block

    for name in names:
        try:
            notification_block(name)
        except InputError as error:
            show_warnings([str(error)])


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path))
def accept(folder: Path) -> None:
    """Make a night that was held back the `latest`. FOLDER is that night's, or the one that holds the dated runs."""
    from fleetplan.data.outputs import read_run
    from fleetplan.data.store.dated_runs import accept_run, held_run
    from fleetplan.data.store.status import write_status

    run = held_run(folder)
    summary = read_run(run).summary  # refuses a damaged one
    accept_run(run)
    message = f"{run.name} is now the latest run in {run.parent}"
    write_status(run.parent, "accepted", message, run, None)
    click.echo(message)
    show_summary(summary, run)


@click.command()
@click.argument("runs", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--keep-runs", type=click.IntRange(0), default=30, show_default=True, help="Dated runs to keep a folder.")
@click.option(
    "--keep-days", type=click.IntRange(0, 36500), default=30, show_default=True, help="Days to keep unused cache."
)
@click.option("--cache", metavar="URL", help="A sweep's cache to prune. [default: FLEETPLAN_HOME/cache]")
@click.option("--dry-run", is_flag=True, help="Only say what would be removed.")
def prune(runs: tuple[Path, ...], keep_runs: int, keep_days: int, cache: str | None, dry_run: bool) -> None:
    """Remove unused cache entries, and old dated runs from each folder in RUNS (default: those in FLEETPLAN_HOME).

    The run that `latest` names is always kept.
    """
    from fleetplan.data.store.artifacts import Store
    from fleetplan.data.store.pruning import prune_cache, prune_runs

    verb = "Would remove" if dry_run else "Removed"
    for folder in runs or sorted(default_runs().glob("*/")):
        for removed in prune_runs(folder, keep_runs, dry_run=dry_run):
            click.echo(f"{verb} {removed}")
    sizes = prune_cache(Store(cache or default_cache()), datetime.timedelta(days=keep_days), dry_run=dry_run)
    click.echo(f"{verb} {counted(len(sizes), 'file')} ({sum(sizes) / 1e6:,.1f} MB) from the cache.")
