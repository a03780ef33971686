"""A booking simulation: a judge of plans that no optimiser here has optimised against."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, get_args

import numpy as np

from fleetplan.models.common.arrays import Floats, ranges
from fleetplan.models.common.clock import core_count
from fleetplan.models.revenue.demand import Demand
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
    draws: int,
    control: Control = "bid-price",
    forecast_error: float = 0.0,
    seed: int = 0,
) -> Floats:
    """Revenue, plans x draws. Each plan is given as the seats that it can sell on each flight.

    A draw's requests depend only on the demand, `forecast_error`, `seed` and the draw's number, so plans and controls
    meet the same passengers, in one call or in several.
    """
    from fleetplan.models.revenue.simulation.booking_loops import sell_seats  # numba is slow to import
    from fleetplan.models.revenue.simulation.controls import SeatValues, no_seat_values, protected_seats, seat_values

    _check(demand, seats_of_plans, draws, control, forecast_error)
    demand = Demand(
        demand.uses, demand.fare, np.where(demand.fare > 0, demand.mean, 0.0), demand.std * (demand.fare > 0)
    )
    leg_fare = fare_parts(demand, fare_shares(demand, scenario.flights, scenario.settings.proration))
    power = lateness(demand, leg_fare)
    flight, product = demand.uses.nonzero()
    by_product = np.argsort(product, kind="stable")
    first_leg = np.searchsorted(product[by_product], np.arange(len(power) + 1))
    leg_flight, leg_count = flight[by_product].astype(np.int64), np.diff(first_leg)
    protected = protected_seats(demand, leg_fare, power)[:, by_product] if control == "emsr" else None
    # Plans with the same seats earn the same, as a plan that keeps to the leg plan does.
    distinct, plan_of = np.unique(np.array(seats_of_plans), axis=0, return_inverse=True)
    revenue = np.empty((len(distinct), draws))

    def prepare(seats: Floats) -> SeatValues:
        return seat_values(demand, seats, power) if control == "bid-price" else no_seat_values(seats)

    def sell(draw: int) -> None:
        rng = np.random.default_rng([seed, draw])
        requests = draw_requests(demand, power, forecast_error, rng)
        rounding = rng.random(demand.uses.shape[0])  # 142.5 seats are 142 or 143, so that no fleet is short-changed
        count = leg_count[requests.product]
        legs = ranges(first_leg[requests.product], count)
        kept = (
            np.zeros(len(legs), np.int32) if protected is None else protected[np.repeat(requests.period, count), legs]
        )
        stream = requests.period, demand.fare[requests.product], np.append(0, np.cumsum(count)), leg_flight[legs], kept
        for plan, (seats, own) in enumerate(zip(distinct, values, strict=True)):
            whole_seats = np.minimum(np.floor(seats + rounding), np.ceil(seats)).astype(np.int64)
            revenue[plan, draw] = sell_seats(*stream, own.first, own.value, whole_seats)

    with ThreadPoolExecutor(core_count(scenario.settings.threads)) as workers:
        values = list(workers.map(prepare, distinct))
        list(workers.map(sell, range(draws)))
    return revenue[plan_of]


def _check(demand: Demand, plans: Sequence[Floats], draws: int, control: str, forecast_error: float) -> None:
    if control not in get_args(Control):
        raise ValueError(f"control must be one of {', '.join(get_args(Control))}, not {control!r}")
    if draws < 1 or not 0 <= forecast_error < np.inf:
        raise ValueError("draws must be at least 1, and forecast_error a number that is not negative")
    for seats in plans:
        check_seats(demand, seats)
