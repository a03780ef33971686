"""The odfam stage: from the leg plan to the best plan for network revenue, with a proven bound."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Ints
from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.fam.blocks import Rule
from fleetplan.models.fam.bound import lagrangian_bound
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.plans import assignment_from, plan_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.rules import plane_count
from fleetplan.models.fam.variables import ground
from fleetplan.models.network.time_space import Network, build_network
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
from fleetplan.models.solution import ODFAM_ITERATION_COLUMNS, Solution
from fleetplan.models.stages.fixed_schedule import Report, fixed, keeps_schedule, without_bound
from fleetplan.models.stages.parameters import TIME, search_seconds
from fleetplan.models.stages.retiming import with_fewest_moves


def improve(
    scenario: Scenario,
    network: Network,
    hubs: Hubs,
    leg_solution: Solution,
    *,
    start: pd.DataFrame | None = None,
    report: Report = None,
    rules: Sequence[Rule] = (),
) -> Solution:
    """Use what `solve` left of the time limit. By the revenue model, the plan is never worse than the leg plan."""
    settings, solution = scenario.settings, leg_solution
    clock = Clock.start(search_seconds(scenario), already_spent=leg_solution.seconds)
    demand = build_demand(scenario.products, scenario.flights["flight_id"], settings)
    model, money = (
        revenue_model_of(scenario, demand, chosen_revenue(settings, has_products=True)),
        build_money(scenario),
    )
    if scenario.is_flexible and keeps_schedule(leg_solution.assignment):
        as_it_stands = fixed(scenario, settings.time_limit)
        revenue = NetworkRevenue(build_problem(as_it_stands, build_network(as_it_stands), money), demand, model)
        found = _search(revenue, hubs, solution, clock.share(TIME.fixed_schedule), start, without_bound(report), rules)
        solution = replace(found, fixed_assignment=found.assignment, fixed_profit=found.profit)
    revenue = NetworkRevenue(build_problem(scenario, network, money), demand, model)
    notes = () if settings.solver == "highs" else ("Network revenue (odfam) is always optimised with HiGHS.",)
    solution = _search(revenue, hubs, solution, clock, start, report, rules)
    return replace(solution, leg_assignment=leg_solution.assignment, notes=(*solution.notes, *notes))


def _search(
    revenue: NetworkRevenue,
    hubs: Hubs,
    first: Solution,
    clock: Clock,
    start: pd.DataFrame | None,
    report: Report,
    rules: Sequence[Rule],
) -> Solution:
    problem, scenario, settings = revenue.problem, revenue.problem.scenario, revenue.problem.scenario.settings
    costs = build_model(problem, rules).earning(-problem.cost)
    first_plan = plan_from(first.assignment, problem)
    assert first_plan is not None
    if settings.force_islands:
        idle = costs.point(first_plan)[costs.columns[ground]] == 0
        costs = replace(costs, closed=problem.timelines.after_island_gap & idle)
    began = clock.elapsed()
    first_sales = revenue.enclose(first_plan)
    # The final plan takes as long to enclose, and that too must fit in the time limit.
    clock = clock.within(clock.left() - min(clock.elapsed() - began, BENDERS.longest_reserve * settings.time_limit))
    incumbent = Incumbent(costs, clock, settings.gap, _lower_side(revenue, first_plan, first_sales), step="odfam")
    incumbent.offer(first_plan)
    incumbent.offer_hints(start)
    benders = Benders(incumbent, revenue, None, np.random.default_rng(settings.seed))
    cores = core_count(settings.threads)

    # Every method starts with the first plan's tight cut, so that every plan comes with a proven gap.
    cut = revenue.split_cut(benders.best_sales().split)
    incumbent.prove(lagrangian_bound(with_cuts(costs, [cut])).bound)
    benders.record("leg plan", first_sales.bound, first_sales.revenue)

    def work() -> None:
        watch = clock.until(incumbent.is_settled)
        master = benders.solve_master([cut], watch, valid=True, effort=RELAXATION.root)
        if first.method == "sdm" and not watch.expired():
            benders.generation = start_generation(costs, hubs, settings, cores)
        if settings.cuts == "tight":
            Tight(benders, cut, master, cores, settings.seed).run(watch)
        elif not watch.expired():
            incumbent.step = f"odfam {settings.cuts}"
            run_thesis_method(
                benders, settings, fare_shares(revenue.demand, scenario.flights, settings.proration), watch
            )

    in_parallel([work], clock, report and (lambda: report(incumbent.progress())))
    best, sales = _final_plan(incumbent, revenue, first_plan, first_sales)
    benders.record("final", sales.bound, sales.revenue)
    if report:
        report(incumbent.progress())
    return replace(
        first,
        assignment=assignment_from(best.plan, problem),
        profit=best.profit,
        bound=incumbent.final_bound(best, sales.revenue + abs(best.profit)),
        seconds=clock.elapsed(),
        aircraft_values=_aircraft_values(first, benders.latest if settings.cuts == "tight" else None),
        progress=incumbent.progress_table(),
        odfam_iterations=pd.DataFrame(benders.log, columns=ODFAM_ITERATION_COLUMNS),
    )


def _lower_side(revenue: NetworkRevenue, first_plan: Ints, first_sales: Sales) -> Callable[[Ints, float], float]:
    """A plan's revenue during the search: its upper side, which settles far sooner, less the usual width."""
    width = BENDERS.width_margin * (revenue.of_plan(first_plan, start=first_sales).bound - first_sales.revenue)
    return lambda plan, floor: revenue.of_plan(plan, floor + width).bound - width


def _final_plan(
    incumbent: Incumbent, revenue: NetworkRevenue, first_plan: Ints, first_sales: Sales
) -> tuple[Candidate, Sales]:
    """The search's best plan with the lower side of its value proven, or the first if that is no better."""
    assert incumbent.best is not None
    costs, valued = incumbent.model, [(first_plan, first_sales)]
    found = with_fewest_moves(costs, incumbent.best.plan, revenue.connections)
    if (found != first_plan).any():
        valued.append((found, revenue.enclose(found)))
    plan, sales = max(valued, key=lambda pair: pair[1].revenue + costs.value(costs.point(pair[0])))
    incumbent.best = Candidate(plan, costs.point(plan), sales.revenue + costs.value(costs.point(plan)), 0.0)
    return incumbent.best, sales


def _aircraft_values(leg_solution: Solution, master: MasterSolution | None) -> pd.DataFrame:
    if master is None:
        return leg_solution.aircraft_values
    return leg_solution.aircraft_values.assign(value=master.prices.duals[master.model.rows(plane_count)])
