"""A booking simulation: a judge of plans that no optimiser here has optimised against."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, get_args

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.clock import core_count
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.markets import build_markets
from fleetplan.models.revenue.odym.allocation import check_seats
from fleetplan.models.revenue.proration import fare_parts, fare_shares
from fleetplan.models.revenue.simulation.requests import draw_requests, lateness
from fleetplan.models.scenario import Scenario

Control = Literal["bid-price", "emsr", "fcfs"]


def simulate(
    demand: Demand,
    scenario: Scenario,
    seats_of_plans: Sequence[Floats],
    *,
    closed_of_plans: Sequence[Bools] | None = None,
    draws: int,
    control: Control = "bid-price",
    forecast_error: float = 0.0,
    seed: int = 0,
) -> Floats:
    """Revenue, plans x draws. Each plan is the seats that it can sell on each flight, and the products that it cannot.

    A draw's requests depend only on the demand, `forecast_error`, `seed` and the draw's number, so plans and controls
    meet the same passengers, in one call or in several. Under `revenue = choice`, those who are refused choose again.
    """
    from fleetplan.models.revenue.simulation.selling import Seller  # numba is slow to import

    _check(demand, seats_of_plans, draws, control, forecast_error)
    demand = Demand(demand.uses, demand.fare, demand.paying, demand.std * (demand.fare > 0))
    leg_fare = fare_parts(demand, fare_shares(demand, scenario.flights, scenario.settings.proration))
    power = lateness(demand, leg_fare)
    markets = build_markets(scenario, demand) if scenario.settings.revenue == "choice" else None
    seller = Seller(demand, markets, leg_fare, power, control)
    closed_of_plans = closed_of_plans or [np.zeros(len(power), dtype=bool)] * len(seats_of_plans)
    # Plans that are alike earn the same, as a plan that keeps to the leg plan does.
    plans = list(zip(seats_of_plans, closed_of_plans, strict=True))
    keys = [seats.tobytes() + closed.tobytes() for seats, closed in plans]
    distinct, plan_of = np.unique([keys.index(key) for key in keys], return_inverse=True)
    revenue = np.empty((len(distinct), draws))

    def sell(draw: int) -> None:
        rng = np.random.default_rng([seed, draw])
        requests = draw_requests(demand, power, forecast_error, rng)
        rounding = rng.random(demand.uses.shape[0])  # 142.5 seats are 142 or 143, so that no fleet is short-changed
        revenue[:, draw] = seller.sell(requests, rounding, controls, rng)

    with ThreadPoolExecutor(core_count(scenario.settings.threads)) as workers:
        controls = list(workers.map(lambda plan: seller.control_of(*plans[plan]), distinct))
        list(workers.map(sell, range(draws)))
    return revenue[plan_of]


def _check(demand: Demand, plans: Sequence[Floats], draws: int, control: str, forecast_error: float) -> None:
    if control not in get_args(Control):
        raise ValueError(f"control must be one of {', '.join(get_args(Control))}, not {control!r}")
    if draws < 1 or not 0 <= forecast_error < np.inf:
        raise ValueError("draws must be at least 1, and forecast_error a number that is not negative")
    for seats in plans:
        check_seats(demand, seats)
