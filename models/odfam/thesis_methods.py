"""The thesis's methods: ODFAMr, ODFAMp and its approximation (5.3), and ODFAMplr (5.4)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp
from scipy.optimize import LinearConstraint, OptimizeResult, minimize

from fleetplan.models.common.arrays import Floats
from fleetplan.models.common.clock import Clock
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import Cut, with_cuts
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.odfam.parameters import THESIS_CUTS
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.search.dive import Dive
from fleetplan.models.search.parameters import DIVE
from fleetplan.models.search.relaxation import Node
from fleetplan.models.settings import Settings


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
        later, first = len(self.costs) - 2, THESIS_CUTS.leg_plan_weight
        rest = [0.0, *[(1 - first) / later] * later] if later else [1 - first]
        self.weights = np.array([first, *rest])

    def weigh_for_profit(self, revenue: NetworkRevenue, clock: Clock) -> None:
        """ODYMp (5.20-5.23). Profit is concave in the weights, and bid prices give its gradient."""
        capacities, costs = np.array(self.capacities), np.array(self.costs)
        scale = 0.01 * abs(costs).max() + 1

        def minus_profit(weights: Floats) -> tuple[float, Floats]:
            sales = revenue.sell(weights.clip(0) @ capacities)
            return (weights @ costs - sales.revenue) / scale, (costs - capacities @ sales.bid_prices) / scale

        def stop_if_late(intermediate_result: OptimizeResult) -> None:
            if clock.expired():
                raise StopIteration

        found = minimize(
            minus_profit,
            np.append((1 - THESIS_CUTS.newest_weight) * self.weights, THESIS_CUTS.newest_weight),
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * len(costs),
            constraints=LinearConstraint(np.ones((1, len(costs))), 1, 1),
            callback=stop_if_late,
            options={"maxiter": THESIS_CUTS.odymp_steps, "ftol": THESIS_CUTS.odymp_tolerance},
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

    cuts, lp_clock = [cut_from(first)], clock.share(THESIS_CUTS.lp_share)
    for _ in range(THESIS_CUTS.most_iterations):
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
        penalty = revenue.problem.by_option(settings.seat_penalty * seats_beyond_adjacent(capacities, revenue))
        _by_critical_fleet(benders, master, cuts, penalty, clock)
    else:
        rounds = THESIS_CUTS.plr_integer_rounds if settings.cuts == "plr" else 1
        _by_rounds(benders, master, cuts, cut_from, rounds, clock)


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
        benders.offer(plan, cuts)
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
    root = Node(costs.problem.options.every, master.relaxation)
    dive = Dive(with_cuts(penalised, cuts, master.weights), root, benders.rng, clock)
    if not dive.settle_stations() or not dive.narrow(dive.node.allowed):
        return
    for _ in range(len(costs.problem.aircraft)):
        weights = dive.node.relaxation.weights
        fractional = costs.problem.of_fleet @ ((weights > DIVE.whole) & (weights < 1 - DIVE.whole))
        if clock.expired() or not fractional.any():
            break
        dive.round_fleet(int(fractional.argmax()))
        weights = dive.node.relaxation.weights
        sales = revenue.sell(revenue.capacities(weights))
        benders.record("critical fleet", min(cut.at(weights) for cut in cuts), sales.revenue)
        cuts.append(revenue.bid_price_cut(sales))
        dive.model = with_cuts(penalised, cuts, weights)
        dive.narrow(dive.node.allowed)
    benders.offer(dive.finish(), cuts)
