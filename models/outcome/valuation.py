"""What a plan carries, earns and costs, flight by flight."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetplan.models.assignment import by_flight, retimed_flights
from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.outcome.record import Summary, number_or_none
from fleetplan.models.revenue.by_name import revenue_model_of
from fleetplan.models.revenue.confirmation import confirmed
from fleetplan.models.revenue.connections import closed_products
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.interface import RevenueModel, Sales
from fleetplan.models.revenue.legs import leg_demand
from fleetplan.models.revenue.proration import fare_shares
from fleetplan.models.revenue.spill import expected_traffic
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import NETWORK_MEASURES, chosen_revenue
from fleetplan.models.verify import Verdict, check_plan
from fleetplan.models.verify.on_sale import products_on_sale

ALWAYS_MEASURED = "network"  # wherever there are products. It also gives a leg run its bid prices


@dataclass(frozen=True, eq=False)
class Valuation:
    """A plan, the checker's verdict on it, and its worth. A flight with no known fleet is valued as not flown."""

    scenario: Scenario
    flights: pd.DataFrame  # the assignment table, in the schedule's order
    verdict: Verdict
    leg_revenue: float
    models: dict[str, RevenueModel]  # by the name of the measure, the run's own last; none without products
    sales_by_measure: dict[str, Sales]
    closed: Bools  # by product: retiming breaks one of its connections

    @property
    def sales(self) -> Sales | None:
        return next(reversed(self.sales_by_measure.values()), None)

    @property
    def revenue(self) -> float:
        return float(self.flights["revenue"].sum())

    @property
    def cost(self) -> float:
        return float(self.flights["cost"].sum())

    @property
    def penalties(self) -> dict[str, float]:
        return {
            "aircraft": float(self.verdict.aircraft_cost),
            "changes": float(self.verdict.change_penalties),
            "stations": float(self.verdict.station_penalties),
        }

    @property
    def profit(self) -> float:
        """The objective that the scenario asks for."""
        if self.scenario.settings.objective == "aircraft":
            return -float(sum(self.verdict.aircraft_used.values()))
        return self.revenue - self.cost - sum(self.penalties.values())

    def totals(self) -> Summary:
        passengers, spill = (self.flights[column].sum(min_count=1) for column in ("passengers", "spill"))
        return {
            "profit": self.profit,
            "revenue": self.revenue,
            "revenue_at_most": self.sales.bound if self.sales and self.scenario.wants_network_revenue else self.revenue,
            "cost": self.cost,
            "penalties": self.penalties,
            "leg_profit": self.leg_revenue - self.cost,
            **{f"{name}_profit": None for name in NETWORK_MEASURES},
            **{f"{name}_profit": sales.revenue - self.cost for name, sales in self.sales_by_measure.items()},
            "passengers": number_or_none(passengers),
            "spill": number_or_none(spill),
            "load_factor": number_or_none(passengers / max(self.flights["seats"].sum(), 1)),
            "aircraft_used": {fleet: int(count) for fleet, count in self.verdict.aircraft_used.items()},
            "station_combinations": int(self.verdict.station_combinations),
            "faults": list(self.verdict.faults),
        }


def value_plan(
    scenario: Scenario,
    demand: Demand,
    assignment: pd.DataFrame,
    similar: Valuation | None = None,
    *,
    routing: pd.DataFrame | None = None,
) -> Valuation:
    """Check and value `assignment`. A `similar` plan, of the same scenario, lends its revenue models."""
    flights = _fleeted_flights(scenario, assignment)
    capacity = flights["seats"].to_numpy(float) * scenario.settings.max_load_factor
    legs = leg_demand(demand, scenario)
    passengers = expected_traffic(capacity, legs.mean, legs.std)
    revenue = _with_overrides(passengers * legs.revenue_per_passenger, "revenue", flights, scenario)
    leg_revenue = float(revenue.sum())

    models = similar.models if similar else _models(scenario, demand)
    products, closed = (
        products_on_sale(scenario, assignment),
        closed_products(scenario, flights["shift_minutes"].to_numpy()),
    )
    selling = {name: model.closing(closed) if closed.any() else model for name, model in models.items()}
    # Each from cold, so that a plan has one value whichever command or comparison it appears in.
    sales = {name: confirmed(model.value(capacity), products) for name, model in selling.items()}
    own = next(reversed(sales.values()), None)
    if own is None:
        passengers = np.full(len(flights), np.nan)
    elif scenario.wants_network_revenue:
        passengers = demand.uses @ own.traffic
        revenue = fare_shares(demand, scenario.flights, scenario.settings.proration) @ (demand.fare * own.traffic)

    spill, recaptured = np.maximum(legs.mean - passengers, 0), np.full(len(flights), np.nan)
    if own and "choice" in sales:
        spill, recaptured = (demand.uses @ np.maximum(sign * (own.traffic - demand.paying), 0) for sign in (-1, 1))
    cost = _with_overrides(flights.pop("usual_cost").to_numpy(float), "cost", flights, scenario)
    flights = flights.assign(
        passengers=passengers,
        spill=spill,
        recaptured=recaptured,
        revenue=revenue,
        cost=cost,
        profit=revenue - cost,
        load_factor=passengers / flights["seats"].where(flights["seats"] > 0),
        bid_price=np.nan if own is None else own.bid_prices,
    )
    return Valuation(scenario, flights, check_plan(scenario, assignment, routing), leg_revenue, models, sales, closed)


def _models(scenario: Scenario, demand: Demand) -> dict[str, RevenueModel]:
    own = chosen_revenue(scenario.settings, has_products=not scenario.products.empty)
    names = [] if scenario.products.empty else [ALWAYS_MEASURED, *{own} - {"leg", ALWAYS_MEASURED}]
    return {name: revenue_model_of(scenario, demand, name) for name in names}


def _fleeted_flights(scenario: Scenario, assignment: pd.DataFrame) -> pd.DataFrame:
    """The schedule as the plan flies it."""
    plan = by_flight(scenario, assignment)
    of_flight = scenario.fleets.set_index("fleet").reindex(plan["fleet"]).reset_index()
    hours = scenario.flights["block_minutes"].to_numpy() / 60
    inputs = ["departure_minute", "distance_km", "locked_fleet", "optional", "retime_minutes"]
    return (
        retimed_flights(scenario, plan)
        .drop(columns=inputs)
        .assign(
            shift_minutes=plan["shift_minutes"],
            fleet=of_flight["fleet"].astype("str"),
            family=of_flight["family"].fillna(""),
            seats=of_flight["seats"].fillna(0).astype("int64"),
            usual_cost=(hours * of_flight["cost_per_block_hour"] + of_flight["cost_per_departure"]).fillna(0),
        )
    )


def _with_overrides(computed: Floats, column: str, flights: pd.DataFrame, scenario: Scenario) -> Floats:
    """`computed`, except where the economics table gives `column` for the flight and its fleet."""
    pair = ["flight_id", "fleet"]
    given = flights[pair].merge(scenario.economics, on=pair, how="left")[column].to_numpy(float)
    return np.where(np.isnan(given), computed, given)
