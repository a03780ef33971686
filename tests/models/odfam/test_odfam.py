from functools import cache

import numpy as np
import pytest
import scipy.sparse as sp

from fleetplan.models.common.clock import Clock
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.lp.highs import solve_mip
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.odfam.thesis_methods import EarlierSolutions, seats_beyond_adjacent
from fleetplan.models.revenue.by_name import revenue_model_of
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.spill import expected_traffic
from fleetplan.models.verify import check_plan
from tests.judging import with_settings
from tests.models.tiny import legal_plans, model_of, plan_of, random_scenario, solved_for_network
from tests.support import scenario_of

SEEDS = [seed for seed in range(12) if len(list(legal_plans(random_scenario(seed, flights=6, products=True)))) > 5][:4]
MEASURES = ["network", "nested"]


def revenue_of(scenario, problem):
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    model = revenue_model_of(scenario, demand, scenario.settings.revenue)
    return NetworkRevenue(problem, demand, model)


@cache
def enumerated(seed, measure="network"):
    """A scenario, its model and its revenue, and (plan, sales, profit) for every legal plan."""
    scenario = random_scenario(seed, flights=6, products=True, revenue=measure)
    model = model_of(scenario)
    revenue, valued = revenue_of(scenario, model.problem), []
    for names, cost in legal_plans(scenario):
        plan = plan_of(model, names)
        sales = revenue.enclose(plan)
        valued.append((plan, sales, sales.revenue - cost))
    return scenario, model, revenue, valued


@pytest.mark.parametrize("kind", ["split_cut", "bid_price_cut"])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("measure", MEASURES)
def test_a_cut_is_never_below_true_revenue_and_is_exact_at_its_own_plan(measure, kind, seed):
    _, model, revenue, valued = enumerated(seed, measure)
    for own, sales, _ in valued[:: 1 + len(valued) // 12]:
        cut = getattr(revenue, kind)(sales.split if kind == "split_cut" else sales)
        assert cut.at(model.problem.options.chosen(own)) == pytest.approx(sales.revenue, rel=1e-5)
        assert all(cut.at(model.problem.options.chosen(plan)) >= other.revenue - 1e-6 for plan, other, _ in valued)


@pytest.mark.parametrize(
    ("measure", "cuts", "method"),
    [
        *(("network", cuts, method) for cuts in ("tight", "plr", "p", "p-approx", "r") for method in ("fam", "sdm")),
        *(("nested", cuts, "fam") for cuts in ("tight", "plr", "r")),
        ("nested", "tight", "sdm"),
    ],
)
def test_every_method_gives_a_legal_plan_no_worse_than_the_leg_plan_and_a_true_bound(measure, cuts, method):
    for seed in SEEDS:
        scenario, model, _, valued = enumerated(seed, measure)
        profits = {tuple(assignment_from(plan, model.problem)["fleet"]): profit for plan, _, profit in valued}
        leg, solution = solved_for_network(with_settings(scenario, cuts=cuts, method=method, gap=1e-4))
        assert check_plan(scenario, solution.assignment).faults == ()
        assert solution.profit == pytest.approx(profits[tuple(solution.assignment["fleet"])], abs=0.5)
        assert solution.profit >= profits[tuple(leg.assignment["fleet"])] - 0.5
        assert solution.odfam_iterations["bound"].min() >= max(profits.values()) - 1e-6
        if cuts == "tight":
            assert solution.profit == pytest.approx(max(profits.values()), rel=1e-4, abs=0.5)
            assert solution.bound == pytest.approx(solution.profit, rel=2e-4, abs=0.5)


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_the_full_piecewise_linear_model_agrees(seed):
    """Thesis 5.1-5.8: a column for each half seat of each product, and 5.5 for each flight."""
    scenario, model, revenue, _ = enumerated(seed)
    problem, seats = model.problem, np.arange(0, 160.1, 0.5)
    demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
    costs = model.earning(-problem.by_option(problem.money.cost)).lp
    slope = demand.fare[:, None] * np.diff(expected_traffic(seats, demand.mean[:, None], demand.std[:, None])) / 0.5
    bundle, fleet = problem.options.bundle, problem.options.fleet
    offered = np.zeros((len(problem.bundle_of), len(costs.profit)))
    offered[:, : len(bundle)] = (problem.bundle_of[:, None] == bundle) * revenue.capacity[fleet]
    full = costs.with_rows(sp.csr_array(-offered), np.full(len(offered), -np.inf), np.zeros(len(offered)))
    takes = sp.vstack(
        [sp.csr_array((len(costs.row_upper), slope.size)), sp.kron(demand.uses, np.ones((1, slope.shape[1])))]
    )
    full = full.with_columns(sp.csc_array(takes), slope.ravel(), np.full(slope.size, 0.5))
    expected = solve_mip(full, Clock.start(120)).value
    assert solved_for_network(with_settings(scenario, gap=1e-5))[1].profit == pytest.approx(expected, abs=10)


def feeder(**settings):
    """The feeder's passengers all connect to a full flight, so seats for them earn nothing more."""
    trunk = {"locked_fleet": "trunk"}
    flights = [
        ("feed", "S", "H", 400, 60),
        ("back", "H", "S", 1200, 60),
        ("long", "H", "T", 520, 300, trunk),
        ("home", "T", "H", 900, 300, trunk),
    ]
    fleets = [
        {"fleet": "small", "seats": 50, "cost_per_departure": 1000},
        {"fleet": "large", "seats": 150, "cost_per_departure": 2500},
        {"fleet": "trunk", "seats": 100, "cost_per_departure": 9000},
    ]
    products = [
        {"product_id": "through", "legs": "feed long", "fare": 400, "demand_mean": 130, "demand_std": 10},
        {"product_id": "local", "legs": "long", "fare": 500, "demand_mean": 90, "demand_std": 10},
    ]
    return scenario_of(flights, fleets, products, proration="segment", **settings)


@pytest.mark.parametrize("cuts", ["tight", "p", "p-approx", "r"])  # plr holds the full flight's bid price still
@pytest.mark.parametrize("measure", MEASURES)
def test_the_wrong_aircraft_on_a_feeder_is_put_right(measure, cuts):
    leg, solution = solved_for_network(feeder(revenue=measure, cuts=cuts))
    assert (leg.assignment["fleet"][0], solution.assignment["fleet"][0]) == ("large", "small")


def small_products(**settings):
    """Seats set aside for 80 products of half a passenger seem to pay for the large aircraft. Shared, they do not."""
    fleets = [
        {"fleet": "small", "seats": 55, "cost_per_departure": 1000},
        {"fleet": "large", "seats": 110, "cost_per_departure": 1500},
    ]
    products = [{"product_id": str(n), "legs": "out", "fare": 100 + n, "demand_mean": 0.5} for n in range(80)]
    flights = [("out", "H", "S", 400, 60), ("back", "S", "H", 600, 60)]
    return scenario_of(flights, fleets, products, **settings)


def test_small_products_get_the_aircraft_that_they_fill():
    plans = [solved_for_network(small_products(revenue=measure))[1] for measure in MEASURES]
    assert [plan.assignment["fleet"][0] for plan in plans] == ["large", "small"]


@pytest.mark.parametrize("method", ["fam", "sdm"])
def test_prorated_leg_revenue_leaves_the_leg_plan_where_fare_control_changes_the_aircraft(method):
    leg, solution = solved_for_network(small_products(cuts="plr", method=method))
    assert (leg.assignment["fleet"][0], solution.assignment["fleet"][0]) == ("small", "large")


def test_approximate_weights_follow_the_thesis():
    earlier = EarlierSolutions([np.zeros(1)] * 4, [0.0] * 4)
    earlier.weigh_by_rule()
    assert earlier.weights.tolist() == [0.5, 0, 0.25, 0.25]


def test_odymp_finds_a_mixture_better_than_either_end():
    revenue = enumerated(SEEDS[0])[2]
    capacities = [np.full(len(revenue.seats), seats) for seats in (10.0, 400.0)]
    costs = [0.0, revenue.sell(capacities[1]).revenue - revenue.sell(capacities[0]).revenue]
    earlier = EarlierSolutions(capacities, costs)
    earlier.weigh_for_profit(revenue, Clock.start(60))
    on_a_grid = [revenue.sell(10 + 390 * w + 0 * capacities[0]).revenue - w * costs[1] for w in np.linspace(0, 1, 21)]
    assert revenue.sell(earlier.mixed()).revenue - earlier.weights @ costs >= 0.999 * max(on_a_grid)


def test_static_penalties_spare_the_adjacent_fleets():
    scenario = random_scenario(0, flights=4, rules=False, products=True)
    revenue = NetworkRevenue(model_of(scenario).problem, None, None)
    wanted = np.resize([60.0, 100, 90], len(scenario.flights))
    assert seats_beyond_adjacent(wanted, revenue)[:3].tolist() == [[0, 0, 70], [50, 0, 0], [50, 0, 70]]
