"""Tiny random airlines, and their best plans found by trying every assignment in plain Python."""

import itertools
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.plans import plan_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.network.time_space import build_network
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.stages.odfam import improve
from fleetplan.models.stages.solve import solve
from tests.support import scenario_of

SEEDS = st.integers(0, 10**6)


def examples(count):
    return settings(
        max_examples=count, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )


def solved(scenario, **options):
    return solve(scenario, build_network(scenario), choose_hubs(scenario), **options)


def solved_for_network(scenario):
    network, hubs = build_network(scenario), choose_hubs(scenario)
    leg = solve(scenario, network, hubs)
    return leg, improve(scenario, network, hubs, leg)


def model_of(scenario):
    return build_model(build_problem(scenario, build_network(scenario), build_money(scenario)))


def plan_of(model, fleets):
    return plan_from(as_table(model.problem.scenario, fleets), model.problem)


def random_flights(rng, count, period):
    """Closed tours, so the schedule balances. Times are on a coarse grid, so many events coincide."""
    flights = []
    while len(flights) < count - 1:
        tour = ["HUB", *rng.choice(list("ABC"), min(rng.integers(1, 3), count - len(flights) - 1), replace=False)]
        minute = 30 * int(rng.integers(period // 30))
        for origin, destination in zip(tour, [*tour[1:], "HUB"], strict=True):
            block = 30 * int(rng.integers(2, 14))
            flights.append((f"F{len(flights)}", str(origin), str(destination), minute % period, block, {}))
            minute += block + 30 * int(rng.integers(0, 8))
    return flights


def random_scenario(seed, *, flights=7, rules=True, products=False, **given):
    """Three fleets in two families with random profits and, with `rules`, a random choice of every planning rule."""
    rng = np.random.default_rng(seed)

    def sometimes(chance=0.25):
        return rules and rng.random() < chance

    chosen = {"horizon": "weekly" if sometimes() else "daily", "cyclic": not sometimes(), "gap": 0, "time_limit": 60}
    legs = random_flights(rng, flights, 1440 * (7 if chosen["horizon"] == "weekly" else 1))
    fleets = [
        {
            "fleet": name,
            "family": family,
            "seats": seats,
            "aircraft": int(rng.integers(1, 4)),
            "turn_minutes": 30 * int(rng.integers(0, 4)),
            "max_block_minutes": 300 if sometimes() else None,
            "cost_per_aircraft": 300 if sometimes() else None,
        }
        for name, family, seats in [("S", "small", 40), ("M", "large", 90), ("L", "large", 160)]
    ]
    for *_, more in legs:
        more["current_fleet"] = str(rng.choice(["S", "M", "L", ""]))
        more["locked_fleet"] = str(rng.choice(["S", "M", "L"])) if sometimes(0.04) else ""
        more["flight_number"] = str(rng.choice(["1", "2", "", "", ""]))
    stations = [
        {
            "station": name,
            "max_fleets": int(rng.integers(1, 3)) if sometimes() else None,
            "turn_minutes": 120 if sometimes(0.15) else None,
            "forbidden_fleets": ["M"] if sometimes(0.08) else [],
        }
        for name in sorted({leg[1] for leg in legs})
    ]
    chosen |= {
        "purity_by": "fleet" if sometimes(0.5) else "family",
        "station_penalty": 250 if sometimes() else 0,
        "change_penalty": 120 if sometimes() else 0,
        "same_fleet_per_flight_number": chosen["horizon"] == "daily" and sometimes(),
    }
    economics = [
        {"flight_id": leg[0], "fleet": fleet["fleet"], "cost": fleet["seats"] * int(rng.integers(20, 60))}
        | ({} if products else {"revenue": float(rng.uniform(3000, 9000))})
        for leg in legs
        for fleet in fleets
    ]
    sold, hours = random_products(rng, legs) if products else (), sum(leg[4] for leg in legs) / 60
    for fleet in fleets:
        fleet["min_block_hours"] = round(rng.uniform(0, 0.3) * hours, 1) if sometimes(0.1) else None
        fleet["max_block_hours"] = round(rng.uniform(0.3, 0.8) * hours, 1) if sometimes(0.2) else None
    return scenario_of(legs, fleets, sold, economics, stations, **chosen | given)


def random_products(rng, legs):
    paths = [[leg[0]] for leg in legs] + [[a[0], b[0]] for a in legs for b in legs if a[2] == b[1] and a[1] != b[2]]
    return [
        {
            "product_id": f"P{number}",
            "legs": " ".join(path),
            "fare": rng.uniform(40, 200) * len(path),
            "demand_mean": rng.uniform(5, 60),
        }
        for number, path in enumerate(paths)
    ]


def legal_plans(scenario):
    """Every plan that keeps the rules, as (fleet of each flight, what it costs with all penalties)."""
    options, period = scenario.settings, scenario.settings.period_minutes
    flights = list(scenario.flights.itertuples())
    fleets = {fleet.fleet: fleet for fleet in scenario.fleets.itertuples()}
    stations = {station.station: station for station in scenario.stations.itertuples()}
    cost = scenario.economics.set_index(["flight_id", "fleet"])["cost"].to_dict()

    origins, destinations = list(scenario.flights["origin"]), list(scenario.flights["destination"])

    def may_fly(flight, fleet):
        banned = any(fleet.fleet in stations[end].forbidden_fleets for end in (flight.origin, flight.destination))
        return (
            not banned
            and not flight.block_minutes > fleet.max_block_minutes
            and flight.locked_fleet in ("", fleet.fleet)
        )

    for plan in itertools.product(*([name for name in fleets if may_fly(flight, fleets[name])] for flight in flights)):
        if options.cyclic and sorted(zip(origins, plan, strict=True)) != sorted(zip(destinations, plan, strict=True)):
            continue
        used, events, types, numbers = Counter(), defaultdict(list), defaultdict(set), defaultdict(set)
        hours = Counter()
        for flight, name in zip(flights, plan, strict=True):
            hours[name] += flight.block_minutes / 60
            # max() passes over a NaN in second place.
            turn = max(fleets[name].turn_minutes, stations[flight.destination].turn_minutes)
            ready = flight.departure_minute + flight.block_minutes + turn
            laps = ready // period if options.cyclic else 0
            used[name] += laps
            events[name, flight.destination].append((ready - laps * period, -1))
            events[name, flight.origin].append((flight.departure_minute, 1))
            numbers[flight.flight_number].add(name)
            for end in (flight.origin, flight.destination):
                types[end].add(getattr(fleets[name], options.purity_by))
        for (name, _), moves in events.items():
            used[name] += max(0, *itertools.accumulate(takes for _, takes in sorted(moves)))
        if (
            any(used[name] > fleet.aircraft for name, fleet in fleets.items())
            or any(hours[n] < f.min_block_hours or hours[n] > f.max_block_hours for n, f in fleets.items())
            or any(len(seen) > stations[at].max_fleets for at, seen in types.items())
            or (options.same_fleet_per_flight_number and any(len(n) > 1 for number, n in numbers.items() if number))
        ):
            continue
        yield (
            plan,
            (
                sum(cost[flight.flight_id, name] for flight, name in zip(flights, plan, strict=True))
                + sum(used[name] * max(0, fleet.cost_per_aircraft) for name, fleet in fleets.items())
                + options.change_penalty
                * sum(f.current_fleet not in ("", name) for f, name in zip(flights, plan, strict=True))
                + options.station_penalty * sum(map(len, types.values()))
            ),
        )


def leg_profits(scenario):
    """The profit of every legal plan."""
    revenue = scenario.economics.set_index(["flight_id", "fleet"])["revenue"].to_dict()
    ids = list(scenario.flights["flight_id"])
    return {
        plan: sum(revenue[pair] for pair in zip(ids, plan, strict=True)) - cost for plan, cost in legal_plans(scenario)
    }


def as_table(scenario, plan):
    return pd.DataFrame({"flight_id": scenario.flights["flight_id"], "fleet": list(plan)})


def flexible_scenario(seed, *, flights=6, **given):
    """Some round trips are optional, and two flights may move by half an hour. Aircraft are scarce."""
    scenario, rng = random_scenario(seed, flights=flights, retime_step=30, **given), np.random.default_rng([seed, 1])
    count = len(scenario.flights)
    scenario.flights["optional"] = (np.arange(count) < rng.integers(0, 4)) & (np.arange(count) < count - 1)
    scenario.flights["retime_minutes"] = np.where(rng.permutation(count) < 2, rng.choice([30, 45], count), np.nan)
    scenario.fleets["aircraft"] = rng.integers(1, 3, 3)
    return scenario


def flexible_plans(scenario):
    """Every legal choice of fleets, drops and shifts, as (assignment, what it costs with all penalties)."""
    flights, period = scenario.flights, scenario.settings.period_minutes
    ways = [
        [None] * optional + ([-30, 0, 30] if window > 0 else [0])
        for optional, window in flights[["optional", "retime_minutes"]].values
    ]
    for shifts in itertools.product(*ways):
        is_flown, minutes = np.array([shift is not None for shift in shifts]), [shift or 0 for shift in shifts]
        leaves = flights["departure_minute"] + minutes
        flown = flights.assign(departure_minute=leaves % period if scenario.settings.cyclic else leaves)[is_flown]
        if scenario.settings.cyclic and sorted(flown["origin"]) != sorted(flown["destination"]):
            continue
        penalty = scenario.settings.change_penalty * (flights["current_fleet"][~is_flown] != "").sum()
        for fleets, cost in legal_plans(replace(scenario, flights=flown)):
            named = iter(fleets)
            yield (tuple(next(named) if is_in else "" for is_in in is_flown), tuple(minutes)), cost + penalty


def key_of(assignment):
    return tuple(assignment["fleet"]), tuple(assignment["shift_minutes"])
