"""Measure unconstraining, seat allocation, the revenue cuts and the booking simulation.

usage: python benchmarks/revenue.py [--shared FOLDER] [--shape us7] [PART ...]
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.synthetic import generate_airline
from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.demand import Demand, build_demand
from fleetplan.models.revenue.odym.allocation import allocate_seats
from fleetplan.models.revenue.odym.single_leg import best_leg_revenues
from fleetplan.models.revenue.odym.split_descent import tighten_split
from fleetplan.models.revenue.proration import bid_price_shares
from fleetplan.models.revenue.simulation.confidence import mean_interval
from fleetplan.models.revenue.simulation.sales import simulate
from fleetplan.models.revenue.unconstraining.estimates import estimate_demand, summarise_estimates
from fleetplan.models.scenario import Scenario, clean_table

Result = TypeVar("Result")


def timed(label: str, work: Callable[[], Result], describe: Callable[[Result], str] = lambda _: "") -> Result:
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"  {label:<34}{wall:7.2f} s wall {cpu:7.2f} s CPU  {describe(result)}", flush=True)
    return result


def demand_and_cabins(scenario: Scenario) -> tuple[Demand, Floats]:
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    print(f"  {len(scenario.products):,} products, {len(scenario.flights):,} flights, {len(scenario.fleets)} fleets")
    return demand, np.tile(scenario.fleets["seats"].to_numpy(float), (len(scenario.flights), 1))


def unconstraining(_: argparse.Namespace) -> None:
    """20,000 synthetic products by 52 dates."""
    rng, size = np.random.default_rng(0), (20_000, 52)
    product, date = np.indices(size).reshape(2, -1).astype(str)
    for kind, smallest, largest in [("gamma", 5, 80), ("counts", 5, 80), ("counts", 0.2, 5)]:
        mean = np.geomspace(smallest, largest, size[0])[:, None]
        demand = mean * rng.gamma(1 / 0.09, 0.09, size)
        limit = mean * rng.normal(1.05, 0.1, size)
        if kind == "counts":
            demand, limit = rng.poisson(demand).astype(float), np.ceil(limit)
        table = {"product_id": product, "date": date, "bookings": np.minimum(demand, limit).ravel()}
        bookings = clean_table("bookings", pd.DataFrame(table | {"limit": limit.ravel()}))

        def describe(estimates: pd.DataFrame, truth: float = mean.sum()) -> str:
            found = summarise_estimates(estimates)
            raw, total = found["bookings"] / truth - 1, estimates["demand_mean"].sum() / truth - 1
            return f"{found['censored_share']:.0%} closed; bookings {raw:+.1%}, estimate {total:+.2%}"

        for method in ("likelihood", "swan"):
            timed(f"{kind} {smallest}-{largest}, {method}", partial(estimate_demand, bookings, method), describe)


def allocation(options: argparse.Namespace) -> None:
    """ODYM on a synthetic airline."""
    airline = generate_airline(options.shape, booked_products=0)
    demand, cabins = demand_and_cabins(airline.scenario)
    fleet = airline.known_plan.set_index("flight_id")["fleet"][airline.scenario.flights["flight_id"]]
    seats, rng = airline.scenario.fleets.set_index("fleet")["seats"][fleet].to_numpy(float), np.random.default_rng(0)
    solve = partial(allocate_seats, demand, tolerance=1e-5)
    cold = timed("cold", partial(solve, seats), lambda found: f"gap {found.gap:.0e}")
    for count in (10, len(seats) // 10, len(seats)):
        changed = seats.copy()
        changed[rng.choice(len(seats), count, replace=False)] = rng.choice(cabins[0], count)
        timed(f"warm, {count} flights redrawn", partial(solve, changed, start=cold), lambda new: f"gap {new.gap:.0e}")
    shares = bid_price_shares(demand, cold.bid_prices)
    timed("cut: every flight with every fleet", partial(best_leg_revenues, demand, shares, cabins, cold.bid_prices))


def splits(options: argparse.Namespace) -> None:
    """The cut at a made-up fractional plan of course815, half of whose flights mix two fleets."""
    demand, cabins = demand_and_cabins(read_scenario(options.shared / "scenarios/course815"))
    rng, one_fleet = np.random.default_rng(0), np.eye(cabins.shape[1])
    mix = rng.random((len(cabins), 1)) * rng.integers(2, size=(len(cabins), 1))
    weights = (1 - mix) * one_fleet[best_fit(demand, cabins)] + mix * rng.choice(one_fleet, len(cabins))

    def describe(shares: object) -> str:
        return f"cut {(weights * best_leg_revenues(demand, shares, cabins).revenue).sum():,.0f}"

    seats = (weights * cabins).sum(axis=1)
    allocate_seats(demand, seats)  # builds the tables, so that the two timings compare
    shares = timed(
        "by bid prices", lambda: bid_price_shares(demand, allocate_seats(demand, seats).bid_prices), describe
    )
    timed("by descent from there", partial(tighten_split, demand, shares, weights, cabins), describe)


def simulation(options: argparse.Namespace) -> None:
    """200 draws on course815, each flight with the cabin nearest its demand."""
    scenario = read_scenario(options.shared / "scenarios/course815")
    demand, cabins = demand_and_cabins(scenario)
    seats = cabins[0, best_fit(demand, cabins)]
    print(f"  ODYM revenue {allocate_seats(demand, seats).revenue:,.0f}")

    def describe(revenue: Floats) -> str:
        interval = mean_interval(revenue[0])
        return f"revenue {interval.mean:,.0f} +/- {interval.high - interval.mean:,.0f}"

    for control in ("bid-price", "emsr", "fcfs"):
        timed(control, partial(simulate, demand, scenario, [seats], draws=200, control=control), describe)


def best_fit(demand: Demand, cabins: Floats) -> np.ndarray:
    return np.abs(cabins - (demand.uses @ demand.mean)[:, None]).argmin(axis=1)


def main() -> None:
    parts = {part.__name__: part for part in (allocation, unconstraining, splits, simulation)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--shape", default="us7", help="the synthetic airline to allocate")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in options.parts or parts:
        print(f"{name}: {parts[name].__doc__}")
        if name in ("splits", "simulation") and not (options.shared / "scenarios/course815").exists():
            print(f"  skipped: the public data is not in {options.shared}")
        else:
            parts[name](options)


if __name__ == "__main__":
    main()
