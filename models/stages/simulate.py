"""The simulate stage: a plan against the leg plan and the current plan, on the same simulated passengers."""

from typing import Any

import pandas as pd

from fleetplan.models.assignment import by_flight, current_assignment
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.revenue.connections import closed_products
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.simulation.confidence import gain_interval, mean_interval
from fleetplan.models.revenue.simulation.sales import Control, simulate
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import FEWEST_DRAWS
from fleetplan.models.verify import check_plan

RIVALS = {"profit_change": "current", "gain_over_leg_plan": "leg", "gain_over_fixed_schedule": "fixed"}


def simulate_plan(
    scenario: Scenario,
    assignment: pd.DataFrame,
    leg_assignment: pd.DataFrame | None = None,
    fixed_assignment: pd.DataFrame | None = None,
    *,
    routing: pd.DataFrame | None = None,
    draws: int,
    control: Control = "bid-price",
    forecast_error: float = 0.0,
) -> dict[str, Any]:
    """The `simulation` of summary.json: profit net of penalties, and its gains, with 95% intervals.

    A flight with no known fleet has no seats.
    """
    _check(scenario, draws)
    flights, settings = scenario.flights, scenario.settings
    given = {"plan": assignment, "leg": leg_assignment, "fixed": fixed_assignment}
    plans = {name: by_flight(scenario, plan) for name, plan in given.items() if plan is not None and not plan.empty}
    if (flights["current_fleet"] != "").any():
        plans["current"] = current_assignment(scenario, plans["plan"])
    seats = scenario.fleets.set_index("fleet")["seats"] * settings.max_load_factor
    revenues = simulate(
        build_demand(scenario.products, flights["flight_id"], settings),
        scenario,
        [plan["fleet"].map(seats).fillna(0).to_numpy(float) for plan in plans.values()],
        closed_of_plans=[closed_products(scenario, plan["shift_minutes"].to_numpy()) for plan in plans.values()],
        draws=draws,
        control=control,
        forecast_error=forecast_error,
        seed=settings.seed,
    )
    profits = {
        name: earned - _outgoings(scenario, plans[name], routing if name == "plan" else None)
        for name, earned in zip(plans, revenues, strict=True)
    }
    profit = mean_interval(profits["plan"])
    simulation: dict[str, Any] = {
        "draws": draws,
        "control": control,
        "forecast_error": forecast_error,
        "seed": settings.seed,
        "passengers_choose": settings.revenue == "choice",
        "revenue": float(revenues[0].mean()),
        "profit": profit.mean,
        "profit_interval": [profit.low, profit.high],
    }
    for key, rival in RIVALS.items():
        gain = gain_interval(profits["plan"], profits[rival]) if rival in profits else None
        simulation |= {key: gain and gain.mean, f"{key}_interval": gain and [gain.low, gain.high]}
    return simulation


def _outgoings(scenario: Scenario, plan: pd.DataFrame, routing: pd.DataFrame | None) -> float:
    verdict = check_plan(scenario, plan, routing)
    return verdict.cost + verdict.aircraft_cost + verdict.change_penalties + verdict.station_penalties


def _check(scenario: Scenario, draws: int) -> None:
    if scenario.products.empty:
        cause = "the scenario has none, so there are no bookings to simulate"
        raise InputError([InputFault("products", cause, "Add a products table, or do not simulate.")])
    if draws < FEWEST_DRAWS:
        cause = f"a confidence interval needs at least {FEWEST_DRAWS} draws, not {draws}"
        raise InputError([InputFault("simulate", cause)])
