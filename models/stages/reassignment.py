"""Small changes to a plan that make it keep further rules, at the least loss."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Ints
from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.fam.blocks import Rule
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.plans import assignment_from, plan_from
from fleetplan.models.fam.problem import Problem
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.revenue.by_name import revenue_model_of
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.search.dive import sparing_moves
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.search import Search
from fleetplan.models.settings import chosen_revenue
from fleetplan.models.stages.parameters import ROUTING


class Reassignment:
    """Network revenue is estimated by displacement at the first plan, which is good for small changes."""

    def __init__(self, problem: Problem, assignment: pd.DataFrame) -> None:
        scenario, plan = problem.scenario, plan_from(assignment, problem)
        assert plan is not None
        self.model, self.is_impossible = build_model(problem), False
        self.plan: Ints = plan
        self._revenue, self._earns = None, self.model.earns
        if scenario.wants_network_revenue:
            demand = build_demand(scenario.products, scenario.flights["flight_id"], scenario.settings)
            name = chosen_revenue(scenario.settings, has_products=True)
            self._revenue = NetworkRevenue(problem, demand, revenue_model_of(scenario, demand, name))
            sales = self._revenue.of_plan(plan)
            self._earns = self._revenue.displacement(sales) - self._revenue.retiming_loss(plan, sales) - problem.cost

    @property
    def assignment(self) -> pd.DataFrame:
        return assignment_from(self.plan, self.model.problem)

    def move(self, rules: Sequence[Rule], clock: Clock, tick: Callable[[], None], haste: float) -> bool:
        """Go to a nearby plan that keeps the rules, if one is found. `haste`, from 0 to 1, keeps it nearer."""
        problem, settings = self.model.problem, self.model.problem.scenario.settings
        flights = np.bincount(problem.bundle_of)[problem.options.bundle]
        charge = ROUTING.change_charge * ROUTING.last_charge**haste * self.model.flight_worth
        staying = charge * flights * problem.options.chosen(self.plan)
        model = sparing_moves(build_model(problem, rules).earning(self._earns + staying))
        clock, began = clock.share(ROUTING.one_round), clock.elapsed()
        incumbent = Incumbent(model, clock, ROUTING.gap)
        incumbent.offer(self.plan)

        def is_good_enough() -> bool:
            first = next((moment.seconds for moment in incumbent.history if moment.profit is not None), None)
            return first is not None and clock.elapsed() >= began + ROUTING.patience * (first - began)

        search = Search(incumbent, core_count(settings.threads), settings.seed, wants_bound=False)
        in_parallel([partial(search.run, clock.until(is_good_enough))], clock, tick)
        self.is_impossible = incumbent.proven_infeasible
        if incumbent.best and incumbent.best.legal:
            self.plan = incumbent.best.plan
        return incumbent.profit is not None

    def polish(
        self, rules: Sequence[Rule], is_routed: Callable[[pd.DataFrame], bool], clock: Clock, tick: Callable[[], None]
    ) -> None:
        """Win back what the charge for changes gave away, by moves that leave every fleet routed."""
        problem, settings = self.model.problem, self.model.problem.scenario.settings

        def veto(plan: Ints, least: float) -> float:
            return 0.0 if least <= 0 and is_routed(assignment_from(plan, problem)) else -np.inf

        incumbent = Incumbent(
            sparing_moves(build_model(problem, rules).earning(self._earns)), clock, settings.gap, veto
        )
        incumbent.offer(self.plan)
        if incumbent.profit is not None:
            search = Search(incumbent, core_count(settings.threads), settings.seed, wants_bound=False)
            in_parallel([partial(search.run, clock)], clock, tick)
            self.plan = incumbent.best.plan if incumbent.best else self.plan

    def take(self, assignment: pd.DataFrame) -> bool:
        """Go to this plan, if the options can express it."""
        plan = plan_from(assignment, self.model.problem)
        if plan is None or not assignment_from(plan, self.model.problem).equals(assignment):
            return False
        self.plan = plan
        return True

    def profit(self) -> float:
        point = self.model.point(self.plan)
        if self._revenue is None:
            return self.model.value(point)
        return self.model.earning(-self.model.problem.cost).value(point) + self._revenue.enclose(self.plan).revenue
