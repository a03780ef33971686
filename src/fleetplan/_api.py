"""The functions of the Python API. Each imports what it needs when called, so that the command line starts quickly."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from fleetplan._results import Result, Scenario
from fleetplan.data.store.destination import check_destination
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from fleetplan.models import scenario as model
    from fleetplan.models.outcome import Outcome

Location = str | PathLike[str]
Control = Literal["bid-price", "emsr", "fcfs"]


def load(path: Location, *, settings: Settings | Mapping[str, object] | None = None) -> Scenario:
    """Read a scenario folder or workbook, or raise InputError with every fault in it.

    `settings` overrides scenario.toml. Of a `Settings`, only the fields that were given to it do.
    """
    from fleetplan.data.reading.scenario import read_scenario

    overrides = settings.model_dump(exclude_unset=True) if isinstance(settings, Settings) else dict(settings or {})
    return Scenario(Path(path).absolute(), read_scenario(Path(path), overrides))


def plan(scenario: Scenario, *, start: pd.DataFrame | Location | None = None, out: Location | None = None) -> Result:
    """Find the best plan within the time limit, in this process and with no cache.

    `start` (flight_id, fleet) is a hint to the search. With `out`, the run's files are written to that folder.
    Raises InputError, InfeasibleError, NoPlanInTimeError or SolverError.
    """
    from fleetplan.flows.in_process import run_in_process
    from fleetplan.flows.order import planning_stages
    from fleetplan.models.stages.diagnosing import diagnose_before_solving
    from fleetplan.tasks.report import outcome_of

    if out is not None:
        check_destination(Path(out))
    hint = None if start is None else _assignment(start, scenario.settings, [], [])
    diagnose_before_solving(scenario._tables)
    results = run_in_process(scenario._tables, planning_stages(scenario.settings, scenario._tables.rows, hint))
    tables = dataclasses.replace(scenario._tables, products=results.table("scenario.products"))
    outcome = outcome_of(tables, results)
    if out is not None:
        from fleetplan.data.ssim.write_back import refleeted_ssim

        ssim = refleeted_ssim(scenario.path, tables, outcome.tables["assignment"], outcome.tables.get("routing"))
        _write(Path(out), scenario.path, tables, outcome, ssim)
    return Result(outcome.summary, outcome.tables)


def evaluate(
    scenario: Scenario,
    assignment: pd.DataFrame | Location,
    *,
    routing: pd.DataFrame | Location | None = None,
    simulate: int = 0,
    control: Control = "bid-price",
    forecast_error: float = 0.0,
    out: Location | None = None,
) -> Result:
    """Check and value a plan (flight_id, fleet, perhaps shift_minutes), even if it has `Result.faults`.

    `simulate` draws of the booking simulation add summary["simulation"], as does naming the setting simulation_draws.
    Where fleets need checks the plan is routed, unless its own `routing` is given. With `out`, the files are written.
    """
    from fleetplan.data.reading.routing import read_routing
    from fleetplan.flows.in_process import run_in_process
    from fleetplan.flows.order import demand_stages
    from fleetplan.models.outcome import evaluate_plan, with_simulation
    from fleetplan.models.stages.simulate import simulate_plan
    from fleetplan.tasks.report import with_demand_results

    if out is not None:
        check_destination(Path(out))
    if control not in get_args(Control):
        raise InputError([InputFault("control", f"cannot be {control!r}", f"Use {', '.join(get_args(Control))}.")])
    if not 0 <= forecast_error < math.inf:
        raise InputError([InputFault("forecast error", f"cannot be {forecast_error}", "Give a number from 0 up.")])
    warnings, account = list(scenario.warnings), list(scenario._tables.reading)
    given = _assignment(assignment, scenario.settings, warnings, account)
    turns = None if routing is None else read_routing(routing, scenario.settings, warnings, account)
    read = dataclasses.replace(scenario._tables, warnings=tuple(warnings), reading=tuple(account))
    results = run_in_process(read, demand_stages(read.rows))
    tables = dataclasses.replace(read, products=results.table("scenario.products"))
    outcome = with_demand_results(evaluate_plan(tables, given, routing=turns), results)
    if not simulate and "simulation_draws" in tables.settings.model_fields_set and not tables.products.empty:
        simulate = tables.settings.simulation_draws
    if simulate:
        simulation = simulate_plan(
            tables,
            given,
            routing=outcome.tables.get("routing"),
            draws=simulate,
            control=control,
            forecast_error=forecast_error,
        )
        outcome = with_simulation(outcome, simulation)
    if out is not None:
        _write(Path(out), scenario.path, tables, outcome, None)
    return Result(outcome.summary, outcome.tables)


def open_run(folder: Location) -> Result:
    """Read the output folder of a run or an evaluation, of this release or an earlier one."""
    from fleetplan.data.outputs import read_run

    outcome = read_run(Path(folder))
    return Result(outcome.summary, outcome.tables)


def _assignment(
    given: pd.DataFrame | Location, settings: Settings, warnings: list[str], account: list[model.Reading]
) -> pd.DataFrame:
    import pandas as pd

    from fleetplan.data.reading.standalone import LONGEST_SHIFT, read_plan
    from fleetplan.models.assignment import as_assignment

    if isinstance(given, str | PathLike):
        return read_plan(Path(given), settings, warnings, account)
    if missing := [column for column in ("flight_id", "fleet") if column not in given]:
        raise InputError(InputFault("the plan", "the column is missing", column=column) for column in missing)
    if "shift_minutes" in given:
        shift = pd.to_numeric(given["shift_minutes"].fillna(0), errors="coerce")
        if not (is_whole := (shift % 1 == 0) & (shift.abs() <= LONGEST_SHIFT)).all():
            cause = f"{given['shift_minutes'][~is_whole].iloc[0]!r} is not a whole number of minutes within a day"
            raise InputError([InputFault("the plan", cause, column="shift_minutes")])
        given = given.assign(shift_minutes=shift)
    return as_assignment(given)


def _write(folder: Path, source: Path, tables: model.Scenario, outcome: Outcome, ssim: bytes | None) -> None:
    from fleetplan.data.outputs import write_run

    write_run(folder, tables, outcome, ssim=ssim, name=source.name)
