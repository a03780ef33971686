"""`check` and `generate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fleetplan.cli.options import PATH, CommandWithSettings, out_folder, setting_options
from fleetplan.cli.terminal import show_warnings
from fleetplan.data.store.destination import check_destination
from fleetplan.models.common.formatting import counted

if TYPE_CHECKING:
    from fleetplan.models.scenario import Scenario

SHAPES = ("star7", "int7", "us7", "us19", "demo")


def _size(scenario: "Scenario") -> str:
    counts = {
        "flight": len(scenario.flights),
        "station": len({*scenario.flights["origin"], *scenario.flights["destination"]}),
        "fleet": len(scenario.fleets),
        "aircraft": scenario.fleets["aircraft"].sum(),
        **(
            {"market": len(scenario.markets)}
            if scenario.products.empty and scenario.has_demand
            else {"product": len(scenario.products)}
        ),
    }
    return ", ".join(counted(count, name, "aircraft" if name == "aircraft" else "") for name, count in counts.items())


@click.command(cls=CommandWithSettings)
@click.argument("scenario", type=PATH)
@setting_options()
def check(scenario: Path, overrides: dict[str, Any]) -> None:
    """Show how a scenario is read, and find every obstacle to a plan that needs no solver."""
    from fleetplan.data.reading.account import account_lines
    from fleetplan.data.reading.scenario import read_scenario
    from fleetplan.models.diagnosis import diagnose

    tables = read_scenario(scenario, overrides)
    click.echo("\n".join(account_lines(tables.reading)), err=True)
    show_warnings(tables.warnings)
    diagnose(tables)
    click.echo(f"No faults found: {_size(tables)}.")


@click.command()
@click.argument("shape", type=click.Choice(SHAPES, case_sensitive=False))
@out_folder
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="The same seed, the same airline.")
@click.option("--size", type=float, default=1.0, show_default=True, help="A factor on the number of flights.")
@click.option("--spare", type=float, default=0.0, show_default=True, help="Extra aircraft, as a share of those needed.")
@click.option("--week", is_flag=True, help="Fly a daily shape on all seven days.")
@click.option("--booked-products", type=click.IntRange(0), metavar="N", help="How many products get booking history.")
@click.option("--crew-margin", type=float, metavar="X", help="Limit block hours to this share about the known plan's.")
@click.option("--markets", is_flag=True, help="Write demand by market, in place of products and bookings.")
@click.option("--optional", type=float, default=0.0, metavar="X", help="The share of routes that may be dropped.")
@click.option("--retime", type=int, default=0, metavar="MINUTES", help="How far every flight may move.")
@click.option("--maintenance", is_flag=True, help="Give every fleet checks, and bases for them.")
def generate(shape: Any, out: Path, **options: Any) -> None:
    """Write a synthetic scenario, with a plan that is known to fly it."""
    from fleetplan.data.synthetic import generate_airline, write_scenario

    check_destination(out)
    airline = generate_airline(shape, **options)
    write_scenario(airline.scenario, out, airline.known_plan)
    click.echo(f"Wrote a synthetic airline to {out}: {_size(airline.scenario)}.")
