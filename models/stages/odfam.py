"""The odfam stage: from the leg plan to the best plan for network revenue, with a proven bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Ints
from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.plans import assignment_from, plan_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.rules import plane_count
from fleetplan.models.fam.variables import ground
from fleetplan.models.network.time_space import Network
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import with_cuts
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.odfam.parameters import BENDERS
from fleetplan.models.odfam.thesis_methods import run_thesis_method
from fleetplan.models.odfam.tight import Tight
from fleetplan.models.revenue.by_name import revenue_model_of
from fleetplan.models.revenue.demand import build_demand
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.revenue.proration import fare_shares
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.decompose import start_generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.incumbent import Candidate, Incumbent
from fleetplan.models.search.parameters import RELAXATION
from fleetplan.models.settings import chosen_revenue
from fleetplan.models.solution import ODFAM_ITERATION_COLUMNS, Progress, Solution


def improve(
    scenario: Scenario,
    network: Network,
    hubs: Hubs,
    leg_solution: Solution,
    *,
    start: pd.DataFrame | None = None,
    report: Callable[[Progress], None] | None = None,
) -> Solution:
    """Use what `solve` left of the time limit. By the revenue model, the plan is never worse than the leg plan."""
    settings = scenario.settings
    clock = Clock.start(settings.time_limit, already_spent=leg_solution.seconds)
    problem = build_problem(scenario, network, build_money(scenario))
    demand = build_demand(scenario.products, scenario.flights["flight_id"], settings)
    model = revenue_model_of(scenario, demand, chosen_revenue(settings, has_products=True))
    revenue = NetworkRevenue(problem, model, scenario.fleets["seats"].to_numpy() * settings.max_load_factor)
    costs = build_model(problem).earning(-problem.by_option(problem.money.cost))
    leg_plan = plan_from(leg_solution.assignment, problem)
    assert leg_plan is not None
    if settings.force_islands:
        idle = costs.point(leg_plan)[costs.columns[ground]] == 0
        costs = replace(costs, closed=problem.timelines.after_island_gap & idle)
    began = clock.elapsed()
    leg_sales = revenue.enclose(leg_plan)
    # The final plan takes as long to enclose, and that too must fit in the time limit.
    clock = clock.within(clock.left() - min(clock.elapsed() - began, BENDERS.longest_reserve * settings.time_limit))
    incumbent = Incumbent(costs, clock, settings.gap, _lower_side(revenue, leg_sales), step="odfam")
    incumbent.offer(leg_plan)
    incumbent.offer_hints(start)
    benders = Benders(incumbent, revenue, None, np.random.default_rng(settings.seed))
    cores = core_count(settings.threads)

    # Every method starts with the leg plan's tight cut, so that every plan comes with a proven gap.
    own = benders.best_sales()
    cut = revenue.tight_cut(own)
    incumbent.prove(lagrangian_bound(with_cuts(costs, [cut])).bound)
    benders.record("leg plan", leg_sales.bound, leg_sales.revenue)

    def work() -> None:
        watch = clock.until(incumbent.is_settled)
        master = benders.solve_master([cut], watch, valid=True, effort=RELAXATION.root)
        if leg_solution.method == "sdm" and not watch.expired():
            benders.generation = start_generation(costs, hubs, settings, cores)
        if settings.cuts == "tight":
            Tight(benders, cut, master, cores, settings.seed).run(watch)
        elif not watch.expired():
            incumbent.step = f"odfam {settings.cuts}"
            run_thesis_method(benders, settings, fare_shares(demand, scenario.flights, settings.proration), watch)

    in_parallel([work], clock, report and (lambda: report(incumbent.progress())))
    best, sales = _final_plan(incumbent, revenue, leg_plan, leg_sales)
    benders.record("final", sales.bound, sales.revenue)
    if report:
        report(incumbent.progress())
    notes = () if settings.solver == "highs" else ("Network revenue (odfam) is always optimised with HiGHS.",)
    return replace(
        leg_solution,
        assignment=assignment_from(best.plan, problem),
        leg_assignment=leg_solution.assignment,
        profit=best.profit,
        bound=incumbent.final_bound(best, sales.revenue + abs(best.profit)),
        seconds=clock.elapsed(),
        notes=(*leg_solution.notes, *notes),
        aircraft_values=_aircraft_values(leg_solution, benders.latest if settings.cuts == "tight" else None),
        progress=incumbent.progress_table(),
        odfam_iterations=pd.DataFrame(benders.log, columns=ODFAM_ITERATION_COLUMNS),
    )


def _lower_side(revenue: NetworkRevenue, leg_sales: Sales) -> Callable[[Ints, float], float]:
    """A plan's revenue during the search: its upper side, which settles far sooner, less the usual width."""
    width = BENDERS.width_margin * (leg_sales.bound - leg_sales.revenue)
    return lambda plan, floor: revenue.of_plan(plan, floor + width).bound - width


def _final_plan(
    incumbent: Incumbent, revenue: NetworkRevenue, leg_plan: Ints, leg_sales: Sales
) -> tuple[Candidate, Sales]:
    """The search's best plan with the lower side of its value proven, or the leg plan if that is no better."""
    assert incumbent.best is not None
    valued = [(leg_plan, leg_sales)]
    if (incumbent.best.plan != leg_plan).any():
        valued.append((incumbent.best.plan, revenue.enclose(incumbent.best.plan)))
    costs = incumbent.model
    plan, sales = max(valued, key=lambda pair: pair[1].revenue + costs.value(costs.point(pair[0])))
    incumbent.best = Candidate(plan, costs.point(plan), sales.revenue + costs.value(costs.point(plan)), 0.0)
    return incumbent.best, sales


def _aircraft_values(leg_solution: Solution, master: MasterSolution | None) -> pd.DataFrame:
    if master is None:
        return leg_solution.aircraft_values
    return leg_solution.aircraft_values.assign(value=master.prices.duals[master.model.rows(plane_count)])
