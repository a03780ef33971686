"""The steps from a shape and a seed to a scenario."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fleetplan.data.synthetic.fleet_types import merge_families
from fleetplan.data.synthetic.fleeting import assign_fleets
from fleetplan.data.synthetic.history import with_history
from fleetplan.data.synthetic.markets import by_market
from fleetplan.data.synthetic.planning_rules import with_crew_limits, with_flexible_flights, with_maintenance
from fleetplan.data.synthetic.products import draw_products, flight_demand
from fleetplan.data.synthetic.routes import draw_network
from fleetplan.data.synthetic.schedule import flights_table, lay_out
from fleetplan.data.synthetic.shapes import BLUEPRINTS, Shape
from fleetplan.data.synthetic.timetable import build_timetable
from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.scenario import Scenario, clean_table
from fleetplan.models.settings import LONGEST_MOVE, Settings
from fleetplan.models.verify import check_plan

SMALLEST_SIZE, LARGEST_SIZE = 0.05, 10
USUAL_BOOKED_PRODUCTS = 2000
KNOWN_PLAN_MARGIN = 0.28  # leg profit over leg revenue; fares are scaled to give it
DEMO_SECONDS = 8.0


@dataclass(frozen=True, eq=False)
class SyntheticAirline:
    scenario: Scenario
    known_plan: pd.DataFrame  # flight_id, fleet; it keeps every rule at maximum purity, by fleet and by family


def generate(shape: Shape, **options: Any) -> Scenario:
    """The scenario of `generate_airline`, without its known plan."""
    return generate_airline(shape, **options).scenario


def generate_airline(
    shape: Shape,
    *,
    seed: int = 0,
    size: float = 1.0,
    spare: float = 0.0,
    week: bool = False,
    booked_products: int | None = None,
    crew_margin: float | None = None,
    markets: bool = False,
    optional: float = 0.0,
    retime: int = 0,
    maintenance: bool = False,
) -> SyntheticAirline:
    """A synthetic airline, the same for the same arguments.

    `size` multiplies stations, flights and products. `spare` is the share of aircraft owned beyond the known plan's
    need. `week` flies a daily shape on all seven days. `booked_products` is how many products get booking history.
    `crew_margin` limits each fleet's block hours to within that share of the known plan's. `markets` gives demand by
    market. `optional` is the share of routes that may be dropped, and `retime` the minutes by which a flight may move.
    `maintenance` adds checks and bases.
    """
    _check_options(shape, seed, size, spare, booked_products, crew_margin, optional, retime)
    rng = np.random.default_rng(seed)
    airline = _unpriced_airline(shape, size, week, rng)
    if booked_products is None:
        booked_products = len(airline.scenario.products) if shape == "demo" else USUAL_BOOKED_PRODUCTS
    scenario = with_history(_sized_and_priced(airline, spare), booked_products, rng)
    if crew_margin is not None:
        scenario = with_crew_limits(scenario, airline.known_plan, crew_margin)
    scenario = with_flexible_flights(by_market(scenario, rng) if markets else scenario, optional, retime, rng)
    if maintenance:
        scenario = with_maintenance(scenario, airline.known_plan)
    if shape == "demo":
        scenario = _as_demo(scenario, airline.known_plan)
    return replace(airline, scenario=scenario)


def _check_options(
    shape: str,
    seed: int,
    size: float,
    spare: float,
    booked_products: int | None,
    crew_margin: float | None,
    optional: float,
    retime: int,
) -> None:
    rules = [
        ("shape", shape, shape in BLUEPRINTS, f"one of {', '.join(BLUEPRINTS)}"),
        ("seed", seed, seed >= 0, "0 or more"),
        ("size", size, SMALLEST_SIZE <= size <= LARGEST_SIZE, f"from {SMALLEST_SIZE} to {LARGEST_SIZE}"),
        ("spare", spare, 0 <= spare <= 1, "a share from 0 to 1"),
        ("booked_products", booked_products, (booked_products or 0) >= 0, "0 or more"),
        ("crew_margin", crew_margin, 0 <= (crew_margin or 0) <= 1, "a share from 0 to 1"),
        ("optional", optional, 0 <= optional <= 1, "a share from 0 to 1"),
        ("retime", retime, 0 <= retime <= LONGEST_MOVE, f"from 0 to {LONGEST_MOVE}"),
    ]
    faults = [
        InputFault("generate", f"{name} cannot be {value}", f"It must be {wanted}.")
        for name, value, kept, wanted in rules
        if not kept
    ]
    if faults:
        raise InputError(faults)


def _unpriced_airline(shape: Shape, size: float, week: bool, rng: np.random.Generator) -> SyntheticAirline:
    """Flights, the known plan and demand. No aircraft are counted yet, and the level of fares is arbitrary."""
    blueprint = BLUEPRINTS[shape].scaled(size)
    days = 7 if week else blueprint.days
    settings = Settings(horizon="weekly" if days == 7 else "daily", proration="mileage")
    types = pd.DataFrame(blueprint.fleets)
    geography, routes = draw_network(blueprint, rng)
    routes = assign_fleets(routes, geography, blueprint, rng)
    flights = lay_out(build_timetable(routes, geography, types, blueprint.days, rng), geography, days)
    flown_by = types.iloc[flights["fleet"]].reset_index(drop=True)
    passengers = flight_demand(flights, flown_by["seats"].to_numpy(float), days, rng)
    product_count = blueprint.products * days // blueprint.days
    plan = flights[["flight_id"]].assign(fleet=flown_by["family" if blueprint.families_as_fleets else "fleet"])
    fleets = merge_families(types) if blueprint.families_as_fleets else types
    scenario = Scenario(
        flights=flights_table(flights, geography),
        fleets=clean_table("fleets", fleets[fleets["fleet"].isin(plan["fleet"])].assign(aircraft=0)),
        products=draw_products(flights, passengers, geography, product_count, settings.period_minutes, rng),
        bookings=clean_table("bookings"),
        economics=clean_table("economics"),
        stations=clean_table("stations"),
        settings=settings,
    )
    return SyntheticAirline(scenario, plan)


def _sized_and_priced(airline: SyntheticAirline, spare: float) -> Scenario:
    scenario, verdict = airline.scenario, check_plan(airline.scenario, airline.known_plan)
    needed = scenario.fleets["fleet"].map(verdict.aircraft_used)
    extra = np.diff((needed.cumsum() * spare).round().astype(int), prepend=0)
    fare_level = verdict.cost / (1 - KNOWN_PLAN_MARGIN) / verdict.leg_revenue
    return replace(
        scenario,
        fleets=scenario.fleets.assign(aircraft=needed + extra),
        products=scenario.products.assign(fare=(scenario.products["fare"] * fare_level).round()),
    )


def _as_demo(scenario: Scenario, known_plan: pd.DataFrame) -> Scenario:
    """The demo is an airline that flies the known plan today and wants a better one soon."""
    return replace(
        scenario,
        flights=scenario.flights.assign(current_fleet=known_plan["fleet"]),
        settings=scenario.settings.model_copy(update={"time_limit": DEMO_SECONDS}),
    )
