"""The simulate stage: a plan against the leg plan and the current plan, on the same simulated passengers."""

from typing import Any

import pandas as pd

from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.simulation.confidence import gain_interval, mean_interval
from fleetplan.models.revenue.simulation.sales import Control, simulate
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import FEWEST_DRAWS
from fleetplan.models.verify import check_plan


def simulate_plan(
    scenario: Scenario,
    assignment: pd.DataFrame,
    leg_assignment: pd.DataFrame | None = None,
    *,
    draws: int,
    control: Control = "bid-price",
    forecast_error: float = 0.0,
) -> dict[str, Any]:
    """The `simulation` of summary.json: profit net of penalties, and its gains, with 95% intervals.

    Assignments are flight_id, fleet. A flight with no known fleet has no seats.
    """
    _check(scenario, draws)
    flights, settings = scenario.flights, scenario.settings
    plans = {"plan": _fleets(scenario, assignment)}
    if leg_assignment is not None and not leg_assignment.empty:
        plans["leg"] = _fleets(scenario, leg_assignment)
    if (flights["current_fleet"] != "").any():
        plans["current"] = flights["current_fleet"].where(flights["current_fleet"] != "", plans["plan"])
    seats = scenario.fleets.set_index("fleet")["seats"] * settings.max_load_factor
    revenues = simulate(
        build_demand(scenario.products, flights["flight_id"], settings),
        scenario,
        [fleets.map(seats).fillna(0).to_numpy(float) for fleets in plans.values()],
        draws=draws,
        control=control,
        forecast_error=forecast_error,
        seed=settings.seed,
    )
    profits = {name: earned - _outgoings(scenario, plans[name]) for name, earned in zip(plans, revenues, strict=True)}
    profit = mean_interval(profits["plan"])
    simulation: dict[str, Any] = {
        "draws": draws,
        "control": control,
        "forecast_error": forecast_error,
        "seed": settings.seed,
        "revenue": float(revenues[0].mean()),
        "profit": profit.mean,
        "profit_interval": [profit.low, profit.high],
    }
    for key, rival in (("profit_change", "current"), ("gain_over_leg_plan", "leg")):
        gain = gain_interval(profits["plan"], profits[rival]) if rival in profits else None
        simulation |= {key: gain and gain.mean, f"{key}_interval": gain and [gain.low, gain.high]}
    return simulation


def _fleets(scenario: Scenario, assignment: pd.DataFrame) -> "pd.Series[str]":
    known = assignment[assignment["fleet"].isin(scenario.fleets["fleet"])].drop_duplicates("flight_id")
    fleets = known.set_index("flight_id")["fleet"].reindex(scenario.flights["flight_id"], fill_value="")
    return fleets.astype("str").set_axis(scenario.flights.index)


def _outgoings(scenario: Scenario, fleets: "pd.Series[str]") -> float:
    verdict = check_plan(scenario, scenario.flights[["flight_id"]].assign(fleet=fleets))
    return verdict.cost + verdict.aircraft_cost + verdict.change_penalties + verdict.station_penalties


def _check(scenario: Scenario, draws: int) -> None:
    if scenario.products.empty:
        cause = "the scenario has none, so there are no bookings to simulate"
        raise InputError([InputFault("products", cause, "Add a products table, or do not simulate.")])
    if draws < FEWEST_DRAWS:
        cause = f"a confidence interval needs at least {FEWEST_DRAWS} draws, not {draws}"
        raise InputError([InputFault("simulate", cause)])
