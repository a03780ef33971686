"""Small runs that between them reach every part of the outputs."""

import pandas as pd

from fleetplan.data.outputs import write_run
from fleetplan.models.network.time_space import build_network
from fleetplan.models.outcome import evaluate_plan, with_simulation, with_stage_tables
from fleetplan.models.revenue.unconstraining.estimates import estimate_demand
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.stages.simulate import simulate_plan
from tests.models.outcome.cases import BEST, COST, NETWORK_REVENUE, SWAPPED, plan_of, solution_of, two_spokes
from tests.support import scenario_of

PROFIT = NETWORK_REVENUE - COST
HOSTILE = [
    "=1+1",
    "@SUM(A1)",
    "'-2",
    "</script><img/src=x/onerror=alert(1)>",
    '"><b>{{7*7}}&amp;,',
    "<r><t>rich</t></r>",
    "bell\x07",
    "__proto__",
    "007",
    "Zürich東京",
]


def solved():
    """A scenario, and its outcome with every log that an optimiser can leave."""
    seconds, profits, bounds = [0.1, 0.5, 1.5], [None, PROFIT - 900, PROFIT], [PROFIT + 800, PROFIT + 300, PROFIT + 88]
    log = pd.DataFrame({"seconds": seconds, "profit": profits, "bound": bounds})
    solution = solution_of(
        BEST,
        PROFIT,
        PROFIT + 88,
        notes=("The network is small, so it was planned as one model.",),
        aircraft_values=pd.DataFrame({"fleet": ["small", "large"], "value": [0.0, 1234.0]}),
        progress=log.assign(step="search"),
        sdm_iterations=log.drop(columns="profit").assign(
            major=[1, 2, 3],
            minor=0,
            master_value=[-1e9, PROFIT - 50, PROFIT + 80],
            previous_dual_weight=None,
            current_dual_weight=None,
            new_columns=2,
            groups_priced=2,
        ),
        odfam_iterations=log.assign(
            iteration=[1, 2, 3], phase="integer", approximate_revenue=[24_500, 23_900, 23_600], true_revenue=23_600
        ),
    )
    scenario = two_spokes(SWAPPED)
    outcome = evaluate_plan(scenario, solution.assignment, solution, previous=plan_of(BEST | {"BH": "large"}))
    bookings = pd.DataFrame({"product_id": "AH", "date": list("abcd"), "bookings": [6.0, 8, 10, 10], "limit": 10.0})
    hubs = choose_hubs(scenario)
    outcome = with_stage_tables(
        outcome,
        islands=build_network(scenario).islands,
        hubs=hubs.stations,
        hub_trade_off=hubs.trade_off,
        demand_estimates=estimate_demand(bookings, "likelihood"),
    )
    return scenario, with_simulation(outcome, simulate_plan(scenario, plan_of(BEST), plan_of(SWAPPED), draws=3))


def evaluated(scenario, fleets):
    return scenario, evaluate_plan(scenario, plan_of(fleets))


def hostile():
    """Every id, station, fleet and family is text that a spreadsheet or a browser might run."""
    flights = [
        (name, name, HOSTILE[n - 1], 60 * n, 50, {"current_fleet": HOSTILE[n - 1], "flight_number": name})
        for n, name in enumerate(HOSTILE)
    ]
    products = [{"product_id": name, "legs": name, "fare": 100, "demand_mean": 80} for name in HOSTILE]
    fleets = [{"fleet": name, "cost_per_departure": 20_000} for name in HOSTILE]
    return evaluated(scenario_of(flights, fleets, products), {name: name for name in HOSTILE})


def written(folder, run, **options):
    write_run(folder, *run, **options)
    return folder
