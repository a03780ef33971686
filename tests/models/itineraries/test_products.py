import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fleetplan.models.errors import InputError
from fleetplan.models.itineraries.products import build_products
from fleetplan.models.scenario import clean_table
from tests.support import scenario_of


def market(origin, destination, demand=100):
    return {"origin": origin, "destination": destination, "demand": demand, "fare": 200}


def enumerated(scenario):
    """Each itinerary's demand, by trying every sequence of flights."""
    settings, flights = scenario.settings, list(scenario.flights.itertuples())
    rules = {
        row.station: (row.min_connection_minutes, row.max_connection_minutes) for row in scenario.stations.itertuples()
    }
    shortest = {}
    for _ in flights:
        for f in flights:
            for (origin, via), length in [*shortest.items(), ((f.origin, f.origin), 0)]:
                if via == f.origin:
                    shortest[origin, f.destination] = min(
                        shortest.get((origin, f.destination), math.inf), length + f.block_minutes
                    )
    weights = {}
    for path in itertools.chain(*(itertools.permutations(flights, legs + 1) for legs in range(settings.max_stops + 1))):
        stations, flown = [path[0].origin, *(f.destination for f in path)], sum(f.block_minutes for f in path)
        is_fine = len(set(stations)) == len(stations) and all(
            a.destination == b.origin for a, b in itertools.pairwise(path)
        )
        if not is_fine or (len(path) > 1 and flown > settings.max_detour * shortest[stations[0], stations[-1]]):
            continue
        utility = settings.minute_utility * flown
        for a, b in itertools.pairwise(path):
            wait = b.departure_minute - a.departure_minute - a.block_minutes
            wait = wait % settings.period_minutes if settings.cyclic else wait
            least, most = rules.get(b.origin, (settings.min_connection_minutes, settings.max_connection_minutes))
            is_through = a.flight_number == b.flight_number != ""
            is_fine &= (0 if is_through else least) <= wait <= most
            utility += settings.minute_utility * wait + (
                settings.through_utility if is_through else settings.connection_utility
            )
        if is_fine:
            weights.setdefault((stations[0], stations[-1]), {})[" ".join(f.flight_id for f in path)] = math.exp(utility)
    return {legs: 100 * weight / sum(own.values()) for own in weights.values() for legs, weight in own.items()}


@pytest.mark.parametrize("seed", range(12))
def test_itineraries_and_shares_agree_with_plain_enumeration(seed):
    rng, days = np.random.default_rng(seed), 7 if seed % 3 == 0 else 1
    flights = [
        (
            f"F{n}",
            *map(str, rng.choice(list("ABCDE"), 2, replace=False)),
            days * 1440 - 700 + 20 * int(rng.integers(70)),
            20 * int(rng.integers(2, 9)),
            {"flight_number": str(rng.choice(["", "1", "2"]))},
        )
        for n in range(22)
    ]
    settings = {"cyclic": seed % 4 != 1, "horizon": "weekly" if days > 1 else "daily", "max_stops": min(seed, 2)}
    scenario = scenario_of(
        flights,
        [{"fleet": "S"}],
        stations=[{"station": "A", "min_connection_minutes": 60, "max_connection_minutes": 500}],
        markets=[market(*ends) for ends in itertools.permutations("ABCDE", 2)],
        **settings | {"max_itineraries": 1000, "max_detour": 1.55 + seed / 4, "min_connection_minutes": 40},
    )
    built, expected = build_products(scenario), enumerated(scenario)
    assert built.products.groupby("legs")["demand_mean"].sum().to_dict() == pytest.approx(expected)
    assert built.unserved_markets["demand"].sum() == pytest.approx(2000 - sum(expected.values()))


def hub_bank(markets, **settings):
    flights = [(f"in{n}", "A", "H", 300 + 10 * n, 60) for n in range(3)] + [("on", "H", "B", 430, 60)]
    return scenario_of(flights, [{"fleet": "S"}], markets=markets, cyclic=False, **settings)


def test_a_market_keeps_all_its_nonstops_and_only_its_best_connections():
    products = build_products(hub_bank([market("A", "H"), market("A", "B")], max_itineraries=2)).products
    assert set(products["legs"]) == {"in0", "in1", "in2", "in1 on", "in2 on"}
    assert products["demand_mean"].sum() == pytest.approx(200)
    assert products["product_id"].is_unique


def test_the_ladder_keeps_the_markets_demand_and_mean_fare():
    ladder = pd.DataFrame({"fare_class": ["J", "Y"], "relative_fare": [900, 300], "share": [1, 3]})
    products = build_products(
        replace(hub_bank([market("H", "B")]), fare_classes=clean_table("fare_classes", ladder))
    ).products
    assert products[["product_id", "fare", "demand_mean"]].values.tolist() == [
        ["on-J", 400, 25],
        ["on-Y", pytest.approx(400 / 3), 75],
    ]


def test_demand_that_nothing_serves_is_reported_with_the_reason():
    unserved = build_products(
        hub_bank([market("H", "B"), market("B", "A", 7), market("Z", "A", 9), market("Z", "B", 0)])
    ).unserved_markets
    assert unserved[["demand", "reason"]].values.tolist() == [
        [9, "a station has no flights"],
        [7, "no itinerary within the limits"],
    ]
    with pytest.raises(InputError, match="no itinerary serves any market"):
        build_products(hub_bank([market("B", "A")]))
