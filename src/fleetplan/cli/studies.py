"""`sweep` and `compare`."""

import importlib.util
from pathlib import Path
from typing import Any

import click

from fleetplan.cli.launch import check_settings, result_of
from fleetplan.cli.options import PATH, CommandWithSettings, out_folder, setting_options
from fleetplan.cli.terminal import show_rows, show_warnings
from fleetplan.data.store.destination import check_destination
from fleetplan.flows.server import prefect_server
from fleetplan.flows.stopping import stopping_promptly
from fleetplan.models.common.formatting import counted
from fleetplan.models.errors import FleetplanError


def _grid(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, list[str]]:
    grid: dict[str, list[str]] = {}
    for text in given:
        name, equals, values = text.rpartition("=")
        if not equals:
            raise click.BadParameter(f"{text!r} is not NAME=VALUE,VALUE, such as purity=none,moderate.")
        name = name.strip() if "." in name else name.strip().replace("-", "_")  # a fleet's name stays as it is
        grid[name] = list(dict.fromkeys([*grid.get(name, []), *filter(None, map(str.strip, values.split(",")))]))
    return grid


@click.command(cls=CommandWithSettings)
@click.argument("scenarios", nargs=-1, required=True, type=PATH)
@out_folder
@click.option(
    "--vary",
    multiple=True,
    callback=_grid,
    metavar="NAME=A,B,...",
    help="Values to try of a setting, of demand_factor, or of aircraft.FLEET (aircraft to add). Repeatable.",
)
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Run on a local Dask cluster of N workers.")
@click.option("--dask", "address", metavar="ADDRESS", help="Run on the Dask cluster whose scheduler is here.")
@click.option(
    "--cache", metavar="URL", help="A folder or fsspec URL for the artifacts. [default: FLEETPLAN_HOME/cache]"
)
@setting_options()
def sweep(
    scenarios: tuple[Path, ...],
    out: Path,
    vary: dict[str, list[str]],
    workers: int | None,
    address: str | None,
    cache: str | None,
    overrides: dict[str, Any],
) -> None:
    """Plan every combination of SCENARIOS and varied values, and draw profit against robustness."""
    from fleetplan.flows.grid import cases_of

    if workers and address:
        raise click.UsageError("Give only one of --workers and --dask.")
    if (workers or address) and not importlib.util.find_spec("prefect_dask"):
        raise FleetplanError("Dask is not installed. Install fleetplan with its `dask` extra.")
    settings = check_settings(scenarios[0], overrides)
    cases_of(scenarios, vary, settings)
    check_destination(out)
    if cache and "://" not in cache:
        cache = str(Path(cache).absolute())  # workers have working folders of their own
    with stopping_promptly(), prefect_server() as server:
        from fleetplan.flows.parameters import SettingOverrides
        from fleetplan.flows.sweep import sweep as flow

        if workers or address:
            from fleetplan.flows.cluster import dask_runner

            flow = flow.with_options(task_runner=dask_runner(workers, address))
        server.wait_until_ready()
        paths = [str(scenario.absolute()) for scenario in scenarios]
        result_of(flow(paths, str(out.absolute()), vary, SettingOverrides(**settings), cache, return_state=True))
    click.echo(f"Profit against robustness: {out / 'sweep.html'}\nThe figures of every case: {out / 'sweep.csv'}")


@click.command()
@click.argument("first", type=PATH)
@click.argument("second", type=PATH)
@click.option("--out", type=PATH, metavar="DIR", help="Also write comparison.html, with every flight that differs.")
def compare(first: Path, second: Path, out: Path | None) -> None:
    """Set the output folders of two runs side by side."""
    from fleetplan.data.outputs import compare_runs, read_run, write_comparison

    comparison = compare_runs(read_run(first), read_run(second), (str(first), str(second)))
    show_warnings(comparison.cautions)
    show_rows([("", *comparison.names, "difference"), *comparison.figures.itertuples(index=False)])
    if not comparison.settings.empty:
        click.echo("\nSettings that differ")
        show_rows(list(comparison.settings.itertuples(index=False)))
    click.echo(f"\n{counted(len(comparison.flights), 'flight differs', 'flights differ')}.")
    if out is not None:
        check_destination(out)
        out.mkdir(parents=True, exist_ok=True)
        write_comparison(out / "comparison.html", comparison)
        click.echo(f"Wrote {out / 'comparison.html'}")
