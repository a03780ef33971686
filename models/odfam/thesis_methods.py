"""The thesis's methods: ODFAMr, ODFAMp and its approximation (5.3), and ODFAMplr (5.4)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp
from scipy.optimize import LinearConstraint, OptimizeResult, minimize

from fleetplan.models.arrays import Floats
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import Cut, with_cuts
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.search.clock import Clock
from fleetplan.models.search.dive import WHOLE, Dive
from fleetplan.models.settings import Settings

LP_SHARE = 0.5
MOST_ITERATIONS = 30
ODYMP_ITERATIONS = 6
LEG_PLAN_WEIGHT = 0.5
PLR_INTEGER_ROUNDS = 5


@dataclass(eq=False)
class EarlierSolutions:
    """The capacities and costs of the master's solutions so far, the leg plan first. ODYMp mixes them."""

    capacities: list[Floats]
    costs: list[float]
    weights: Floats = field(default_factory=lambda: np.ones(1))

    def mixed(self) -> Floats:
        mixed: Floats = self.weights @ np.array(self.capacities)
        return mixed

    def weigh_by_rule(self) -> None:
        """Half for the leg plan, nothing for the poor second solution, and equal parts for the rest."""
        later = len(self.costs) - 2
        rest = [0.0, *[(1 - LEG_PLAN_WEIGHT) / later] * later] if later else [1 - LEG_PLAN_WEIGHT]
        self.weights = np.array([LEG_PLAN_WEIGHT, *rest])

    def weigh_for_profit(self, revenue: NetworkRevenue, clock: Clock) -> None:
        """ODYMp (5.20-5.23). Profit is concave in the weights, and bid prices give its gradient."""
        capacities, costs = np.array(self.capacities), np.array(self.costs)
        scale = 0.01 * abs(costs).max() + 1

        def loss(weights: Floats) -> tuple[float, Floats]:
            sales = revenue.sell(weights.clip(0) @ capacities)
            return (weights @ costs - sales.revenue) / scale, (costs - capacities @ sales.bid_prices) / scale

        def stop_if_late(intermediate_result: OptimizeResult) -> None:
            if clock.expired():
                raise StopIteration

        found = minimize(
            loss,
            np.append(0.9 * self.weights, 0.1),
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * len(costs),
            constraints=LinearConstraint(np.ones((1, len(costs))), 1, 1),
            callback=stop_if_late,
            options={"maxiter": ODYMP_ITERATIONS, "ftol": 1e-3},
        )
        self.weights = found.x.clip(0) / found.x.clip(0).sum()


def run_thesis_method(benders: Benders, settings: Settings, shares: sp.csr_array, clock: Clock) -> None:
    """`shares` prorate the fares, for the plr cut."""
    revenue, leg_plan = benders.revenue, benders.incumbent.best
    assert leg_plan is not None
    first = revenue.of_plan(leg_plan.plan)
    earlier = EarlierSolutions([first.capacity], [-benders.incumbent.model.value(leg_plan.point)])

    def cut_from(sales: Sales) -> Cut:
        return revenue.prorated_cut(sales, shares) if settings.cuts == "plr" else revenue.bid_price_cut(sales)

    cuts, lp_clock = [cut_from(first)], clock.share(LP_SHARE)
    for _ in range(MOST_ITERATIONS):
        master = benders.solve_master(cuts, lp_clock, valid=settings.cuts != "plr")
        capacities, cost = revenue.capacities(master.weights), master.cost
        if settings.cuts in ("p", "p-approx"):
            earlier.capacities.append(capacities)
            earlier.costs.append(cost)
            earlier.weigh_for_profit(revenue, lp_clock) if settings.cuts == "p" else earlier.weigh_by_rule()
            capacities, cost = earlier.mixed(), float(earlier.weights @ earlier.costs)
        sales = revenue.sell(capacities)
        # With ODYMp the two revenues belong to different solutions, so the master's is put at the mixture's cost.
        approximate = master.approximate_revenue - master.cost + cost
        benders.record("lp", approximate, sales.revenue)
        if approximate - sales.revenue <= settings.revenue_gap * sales.revenue or lp_clock.expired():
            break
        cuts.append(cut_from(sales))
    if settings.cuts in ("p", "p-approx"):
        penalty = revenue.problem.by_bundle(settings.seat_penalty * seats_beyond_adjacent(capacities, revenue))
        _by_critical_fleet(benders, master, cuts, penalty, clock)
    else:
        _by_rounds(benders, master, cuts, cut_from, PLR_INTEGER_ROUNDS if settings.cuts == "plr" else 1, clock)


def seats_beyond_adjacent(capacities: Floats, revenue: NetworkRevenue) -> Floats:
    """The static penalty's seats, flights x fleets: 0 for the fleets next above and below the LP's capacity."""
    seats, legal, wanted = revenue.seats, revenue.problem.schedule.legal, capacities[:, None]
    above = np.where(legal & (seats >= wanted - 1e-6), seats, np.inf).min(axis=1, keepdims=True)
    below = np.where(legal & (seats <= wanted + 1e-6), seats, -np.inf).max(axis=1, keepdims=True)
    beyond: Floats = (seats - above).clip(0) + (below - seats).clip(0)
    return beyond


def _by_rounds(
    benders: Benders,
    master: MasterSolution,
    cuts: list[Cut],
    cut_from: Callable[[Sales], Cut],
    rounds: int,
    clock: Clock,
) -> None:
    """Make the master's solution whole; between rounds, add the cut of the plan that came of it."""
    for rounds_left in reversed(range(rounds)):
        plan = benders.integer_plan(master, clock)
        benders.judge(plan, cuts)
        if plan is None or not rounds_left or clock.expired():
            return
        cuts.append(cut_from(benders.revenue.of_plan(plan)))
        master = benders.solve_master(cuts, clock, valid=False)


def _by_critical_fleet(
    benders: Benders, master: MasterSolution, cuts: list[Cut], penalty: Floats, clock: Clock
) -> None:
    """Figure 5.9: make the most fractional fleet whole, lock it, add a cut, and go on to the next."""
    revenue, costs = benders.revenue, benders.incumbent.model
    penalised = costs.earning(costs.earns - penalty)
    dive = Dive(with_cuts(penalised, cuts, master.weights), costs.problem.legal, master.relaxation, benders.rng, clock)
    if not dive.settle_stations() or not dive.narrow(dive.allowed):
        return
    for _ in range(len(costs.problem.aircraft)):
        weights = dive.relaxation.weights
        fractional = ((weights > WHOLE) & (weights < 1 - WHOLE)).sum(axis=0)
        if clock.expired() or not fractional.any():
            break
        dive.make_whole(int(fractional.argmax()))
        weights = dive.relaxation.weights
        sales = revenue.sell(revenue.capacities(weights))
        benders.record("critical fleet", min(cut.at(weights) for cut in cuts), sales.revenue)
        cuts.append(revenue.bid_price_cut(sales))
        dive.model = with_cuts(penalised, cuts, weights)
        dive.narrow(dive.allowed)
    benders.judge(dive.finish(), cuts)
