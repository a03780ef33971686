"""`serve` and `prune`."""

import contextlib
import datetime
import zoneinfo
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from fleetplan.cli.launch import check_settings
from fleetplan.cli.options import PATH, CommandWithSettings, setting_options
from fleetplan.data.store.destination import check_destination
from fleetplan.data.store.home import default_cache, default_runs, default_runs_of, home
from fleetplan.flows.server import prefect_server
from fleetplan.flows.stopping import stopping_promptly
from fleetplan.models.errors import FleetplanError

_GRACE_SECONDS = 20  # to cancel the runs under way and pause the schedule, which hangs if the server has gone


def _time_zone(_context: click.Context, _option: click.Parameter, name: str) -> str:
    if name not in zoneinfo.available_timezones():
        raise click.BadParameter(f"{name!r} is not an IANA time zone, such as Europe/Paris.")
    return name


@contextlib.contextmanager
def _only_service() -> Iterator[None]:
    from filelock import FileLock, Timeout

    home().mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(home() / "serve.lock").acquire(blocking=False)
    except Timeout:
        raise FleetplanError(f"Another `fleetplan serve` is using {home()}. Set another FLEETPLAN_HOME.") from None
    with held:
        yield


@click.command(cls=CommandWithSettings)
@click.argument("scenario", type=PATH)
@click.option("--out", type=PATH, metavar="DIR", help="Holds the dated runs. [default: FLEETPLAN_HOME/runs/NAME]")
@click.option("--cron", default="0 2 * * *", show_default=True, help="When the nightly run starts.")
@click.option("--timezone", default="UTC", show_default=True, callback=_time_zone, help="The time zone of --cron.")
@click.option("--port", type=click.IntRange(0, 65535), default=4200, show_default=True, help="0 picks a free one.")
@setting_options()
def serve(scenario: Path, out: Path | None, cron: str, timezone: str, port: int, overrides: dict[str, Any]) -> None:
    """Plan a scenario every night, with a Prefect server and UI on loopback unless PREFECT_API_URL names one."""
    runs = (out or default_runs_of(scenario)).absolute()
    parameters: dict[str, Any] = {"scenario": str(scenario.absolute()), "out": str(runs)}
    if settings := check_settings(scenario, overrides):
        parameters["settings"] = settings
    check_destination(runs)
    with _only_service(), stopping_promptly(_GRACE_SECONDS), prefect_server(ui_port=port) as server:
        from prefect.schedules import Cron
        from prefect.settings import get_current_settings

        from fleetplan.flows import deployments

        try:
            schedule = Cron(cron, timezone=timezone)
        except ValueError:
            raise click.BadParameter(f"{cron!r} is not a cron expression.", param_hint="--cron") from None
        server.wait_until_ready()
        lines = [
            f"Prefect UI: {get_current_settings().ui_url}",
            f"Serving {', '.join(deployments.deployment_options())}. Nightly runs ({cron}, {timezone}) go to {runs}",
            f"To run now: PREFECT_API_URL={server.api_url} prefect deployment run fleetplan/nightly --watch",
            "Ctrl-C stops the service.",
        ]
        deployments.serve(parameters, schedule, on_ready=lambda: click.echo("\n".join(lines)))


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
    click.echo(f"{verb} {len(sizes):,} files ({sum(sizes) / 1e6:,.1f} MB) from the cache.")
