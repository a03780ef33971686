"""A plan's profit in the booking simulation."""

from fleetplan.models.demand import build_demand
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.outcome.record import Outcome, Summary
from fleetplan.models.revenue.confidence import gain_interval, mean_interval
from fleetplan.models.revenue.simulation import Control, simulate
from fleetplan.models.scenario import Scenario

FEWEST_DRAWS = 2


def with_simulation(
    outcome: Outcome, scenario: Scenario, *, draws: int, control: Control = "bid-price", forecast_error: float = 0.0
) -> Outcome:
    """Add the simulated profit, and its gain over the current plan on the same passengers, with 95% intervals."""
    _check(scenario, draws)
    summary, settings, flights = outcome.summary, scenario.settings, outcome.tables["assignment"]
    current, seats = summary["current_plan"], [flights["seats"]]
    if current:
        seats.append(flights["current_fleet"].map(scenario.fleets.set_index("fleet")["seats"]).fillna(flights["seats"]))
    revenues = simulate(
        build_demand(scenario.products, flights["flight_id"], settings),
        scenario,
        [of_plan.to_numpy(float) * settings.max_load_factor for of_plan in seats],
        draws=draws,
        control=control,
        forecast_error=forecast_error,
        seed=settings.seed,
    )
    profits = revenues[0] - _outgoings(summary)
    profit = mean_interval(profits)
    gain = gain_interval(profits, revenues[1] - _outgoings(current)) if current else None
    simulation = {
        "draws": draws,
        "control": control,
        "forecast_error": forecast_error,
        "seed": settings.seed,
        "revenue": float(revenues[0].mean()),
        "profit": profit.mean,
        "profit_interval": [profit.low, profit.high],
        "profit_change": gain.mean if gain else None,
        "profit_change_interval": [gain.low, gain.high] if gain else None,
    }
    return Outcome(summary | {"simulation": simulation}, outcome.tables)


def _outgoings(totals: Summary) -> float:
    return float(totals["cost"] + sum(totals["penalties"].values()))


def _check(scenario: Scenario, draws: int) -> None:
    if scenario.products.empty:
        cause = "the scenario has none, so there are no bookings to simulate"
        raise InputError([InputFault("products", cause, "Add a products table, or do not simulate.")])
    if draws < FEWEST_DRAWS:
        cause = f"a confidence interval needs at least {FEWEST_DRAWS} draws, not {draws}"
        raise InputError([InputFault("simulate", cause)])
