"""`run`, `demo` and `evaluate`."""

from pathlib import Path
from typing import Any, get_args

import click

import fleetplan
from fleetplan._api import Control
from fleetplan.cli.compiling import compiling_ahead
from fleetplan.cli.launch import check_settings, result_of
from fleetplan.cli.options import PATH, CommandWithSettings, out_folder, setting_options
from fleetplan.cli.terminal import show_summary, show_unused, show_warnings
from fleetplan.data.store.destination import check_destination
from fleetplan.flows.server import prefect_server
from fleetplan.flows.stopping import stopping_promptly
from fleetplan.tasks.names import STAGE_NAMES, StageName

_STAGE = click.Choice(STAGE_NAMES)

_until = click.option("--until", type=_STAGE, default="report", help="Stop after this stage.")
_refresh = click.option("--refresh", type=_STAGE, multiple=True, help="Compute this stage even if cached. Repeatable.")


def _run(
    scenario: Path, out: Path, until: StageName, refresh: tuple[StageName, ...], overrides: dict[str, Any]
) -> None:
    with stopping_promptly(), prefect_server() as server:
        settings = check_settings(scenario, overrides)
        from fleetplan.flows.parameters import SettingOverrides
        from fleetplan.flows.plan import plan

        server.wait_until_ready()
        paths = str(scenario.absolute()), str(out.absolute())
        state = plan(*paths, SettingOverrides(**settings), until, list(refresh), dated=False, return_state=True)
        finished = result_of(state)
    if finished.summary:
        show_summary(finished.summary, out)
    else:
        click.echo(f"Stopped after {until}." + (f" Its tables are in {finished.folder}" if finished.folder else ""))


@click.command(cls=CommandWithSettings)
@click.argument("scenario", type=PATH)
@out_folder
@_until
@_refresh
@setting_options()
def run(scenario: Path, out: Path, **options: Any) -> None:
    """Plan a scenario, reusing every stage that is cached."""
    check_destination(out)
    _run(scenario, out, **options)


@click.command(cls=CommandWithSettings)
@click.option("--out", type=PATH, default="out/demo", show_default=True, metavar="DIR", help="The folder for results.")
@_until
@_refresh
@setting_options()
def demo(out: Path, **options: Any) -> None:
    """Plan a small synthetic airline. Its input files are written to DIR/scenario, to copy from."""
    from fleetplan.data.synthetic import generate_airline, write_scenario

    check_destination(out)
    with compiling_ahead():
        airline = generate_airline("demo", maintenance=True)
        write_scenario(airline.scenario, out / "scenario", airline.known_plan)
        click.echo(f"The synthetic airline's files are in {out / 'scenario'}", err=True)
        _run(out / "scenario", out, **options)


@click.command(cls=CommandWithSettings)
@click.argument("scenario", type=PATH)
@click.argument("plan", type=PATH)
@out_folder
@click.option("--routing", type=PATH, metavar="FILE", help="Check this routing of the plan, rather than look for one.")
@click.option("--simulate", type=click.IntRange(2), metavar="N", help="Also simulate N draws of the bookings.")
@click.option("--control", type=click.Choice(get_args(Control)), help="How the simulation accepts bookings.")
@click.option(
    "--forecast-error", type=click.FloatRange(0), metavar="X", help="The simulated forecasts' relative error."
)
@setting_options()
def evaluate(
    scenario: Path, plan: Path, out: Path, routing: Path | None, overrides: dict[str, Any], **simulation: Any
) -> int:
    """Check and value a plan (flight_id, fleet). If it breaks a rule, it is still valued and the exit status is 3."""
    simulation = {name: value for name, value in simulation.items() if value is not None}
    if simulation and "simulate" not in simulation:
        raise click.UsageError("--control and --forecast-error need --simulate.")
    loaded = fleetplan.load(scenario, settings=overrides)
    result = fleetplan.evaluate(loaded, plan, routing=routing, out=out, **simulation)
    show_unused(result.summary["reading"])
    show_warnings(result.summary["warnings"])
    show_summary(result.summary, out)
    if result.faults:
        click.echo("\n".join(["The plan breaks these rules:", *result.faults]), err=True)
    return fleetplan.InfeasibleError.exit_status if result.faults else 0
