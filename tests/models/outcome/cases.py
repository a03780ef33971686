"""A two-spoke airline small enough to value by hand."""

import pandas as pd

from fleetplan.models.solution import Solution
from tests.support import scenario_of

FLEETS = [
    {"fleet": "small", "family": "jet", "seats": 50, "cost_per_departure": 1000},
    {"fleet": "large", "family": "jet", "seats": 100, "cost_per_departure": 2000},
]
# Demand is certain. The 30 connecting passengers pay less than the locals do.
PRODUCTS = [
    {"product_id": "AH", "legs": "AH", "fare": 100, "demand_mean": 80, "demand_std": 0},
    {"product_id": "HA", "legs": "HA", "fare": 100, "demand_mean": 90, "demand_std": 0},
    {"product_id": "HB", "legs": "HB", "fare": 100, "demand_mean": 10, "demand_std": 0},
    {"product_id": "BH", "legs": "BH", "fare": 100, "demand_mean": 40, "demand_std": 0},
    {"product_id": "AB", "legs": "AH HB", "fare": 80, "demand_mean": 30, "demand_std": 0},
]
BEST = {"AH": "large", "HA": "large", "HB": "small", "BH": "small"}
SWAPPED = {"AH": "small", "HA": "small", "HB": "large", "BH": "large"}

# BEST carries 220 locals and, in the 20 seats left on AH, 20 of the connecting passengers.
NETWORK_REVENUE = 220 * 100 + 20 * 80
# Leg by leg, AH fills 100 seats at its mean fare, and HB carries all 30 connecting passengers.
LEG_REVENUE = 100 * (80 * 100 + 30 * 40) / 110 + 90 * 100 + (10 * 100 + 30 * 40) + 40 * 100
COST = 2 * 2000 + 2 * 1000


def two_spokes(current=None, fleets=FLEETS, products=PRODUCTS, **more):
    times = {"AH": 420, "HB": 540, "BH": 720, "HA": 900}
    flights = [
        (flight, flight[0], flight[1], minute, 60, {"current_fleet": (current or {}).get(flight, "")})
        for flight, minute in times.items()
    ]
    return scenario_of(flights, fleets, products, proration="segment", **more)


def plan_of(fleets):
    return pd.DataFrame({"flight_id": list(fleets), "fleet": list(fleets.values())})


def solution_of(fleets, profit, bound, **more):
    return Solution(plan_of(fleets), profit, bound, "fam", 1.5, **more)
