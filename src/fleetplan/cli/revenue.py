"""`unconstrain` and `allocate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from pydantic import ValidationError

from fleetplan.cli.options import PATH, CommandWithSettings, flag_of, out_folder, setting_options
from fleetplan.cli.terminal import show_rows, show_unused, show_warnings
from fleetplan.data.store.destination import check_destination
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.settings import Settings

if TYPE_CHECKING:
    from fleetplan.models.scenario import Reading

_FILE_SETTINGS = ("encoding", "decimal_mark", "columns")


def _settings(overrides: dict[str, Any]) -> Settings:
    """These commands take lone files, so no scenario.toml applies."""
    try:
        return Settings.model_validate(overrides)
    except ValidationError as error:
        raise InputError(InputFault(flag_of(str(fault["loc"][0])), fault["msg"]) for fault in error.errors()) from None


@click.command(cls=CommandWithSettings)
@click.argument("bookings", type=PATH)
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The CSV file to write.")
@setting_options(("unconstrain_method", "demand_dispersion", "demand_cv", *_FILE_SETTINGS, "date_order"))
def unconstrain(bookings: Path, out: Path, overrides: dict[str, Any]) -> None:
    """Estimate each product's demand from its booking history (product_id, date, bookings, limit)."""
    from fleetplan.data.reading.standalone import read_bookings
    from fleetplan.data.store.lone_results import write_estimates
    from fleetplan.models.revenue.unconstraining.estimates import estimate_demand, summarise_estimates

    settings = _settings(overrides)
    check_destination(out.parent)
    warnings: list[str] = []
    account: list[Reading] = []
    history = read_bookings(bookings, settings, warnings, account)
    show_unused(account)
    show_warnings(warnings)
    if out.exists() and out.samefile(bookings):
        raise InputError([InputFault(str(out), "is the booking history itself", "Give --out another name.")])
    estimates = estimate_demand(history, settings.unconstrain_method, settings=settings)
    write_estimates(out, estimates)
    totals = summarise_estimates(estimates)
    show_rows(
        [
            ("Products", f"{totals['products']:,} ({totals['products_flagged']:,} flagged)"),
            ("Dates closed", f"{totals['censored_share']:.1%}"),
            ("Mean bookings", f"{totals['bookings']:,.1f}"),
            ("Demand added", f"{totals['demand_added']:,.1f}"),
            ("Estimates", out),
        ]
    )


@click.command(cls=CommandWithSettings)
@click.argument("products", type=PATH)
@click.argument("capacities", type=PATH)
@out_folder
@click.option(
    "--revenue",
    type=click.Choice(["network", "nested"]),
    default="network",
    show_default=True,
    help="Set seats aside for each product (network), or let products share them behind protection levels (nested).",
)
@setting_options(("max_load_factor", "demand_dispersion", "demand_cv", *_FILE_SETTINGS))
def allocate(products: Path, capacities: Path, out: Path, revenue: str, overrides: dict[str, Any]) -> None:
    """Share out given seats (flight_id, seats) among products for the most expected revenue."""
    from fleetplan.data.reading.standalone import read_allocation
    from fleetplan.data.store.lone_results import write_allocation
    from fleetplan.models.outcome.allocation import allocate_given_seats

    settings = _settings(overrides | {"revenue": revenue})
    check_destination(out)
    warnings: list[str] = []
    account: list[Reading] = []
    offered, flights = read_allocation(products, capacities, settings, warnings, account)
    show_unused(account)
    show_warnings(warnings)
    outcome = allocate_given_seats(offered, flights, settings)
    show_warnings(outcome.summary["warnings"])
    write_allocation(out, outcome)
    totals = outcome.summary
    show_rows(
        [
            ("Expected revenue", f"{totals['revenue']:,.2f}"),
            ("No allocation earns more than", f"{totals['bound']:,.2f}"),
            ("Passengers", f"{totals['passengers']:,.1f}"),
            ("Spill", f"{totals['spill']:,.1f}"),
            ("Results", out),
        ]
    )
