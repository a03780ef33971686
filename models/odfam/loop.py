"""The odfam stage: from the leg plan to the best plan for network revenue, with a proven bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from fleetplan.models.demand import build_demand
from fleetplan.models.money import build_money
from fleetplan.models.network import Network
from fleetplan.models.odfam.benders import Benders, MasterSolution
from fleetplan.models.odfam.cuts import with_cuts
from fleetplan.models.odfam.network_revenue import NetworkRevenue
from fleetplan.models.odfam.thesis_methods import run_thesis_method
from fleetplan.models.odfam.tight import Tight
from fleetplan.models.plans import assignment_from, offer_hints, progress_table
from fleetplan.models.problem import build_problem
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.decompose import start_generation
from fleetplan.models.sdm.hubs import Hubs
from fleetplan.models.search.bound import lagrangian_bound
from fleetplan.models.search.clock import Clock, core_count, in_parallel
from fleetplan.models.search.compiled import compile_fam
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.relaxation import ROOT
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
    """Use what `solve` left of the time limit. As ODYM values it, the plan is never worse than the leg plan."""
    settings = scenario.settings
    clock = Clock.start(settings.time_limit, already_spent=leg_solution.seconds)
    problem = build_problem(scenario, network, build_money(scenario))
    demand = build_demand(scenario.products, scenario.flights["flight_id"], settings)
    revenue = NetworkRevenue(problem, demand, scenario.fleets["seats"].to_numpy() * settings.max_load_factor)
    costs = compile_fam(problem).earning(-problem.by_bundle(problem.money.cost))
    incumbent = Incumbent(costs, clock, settings.gap, lambda plan: revenue.of_plan(plan).revenue, step="odfam")
    offer_hints(incumbent, leg_solution.assignment, start)
    if settings.force_islands and incumbent.best:
        idle = incumbent.best.point[costs.columns["ground"]] == 0
        incumbent.model = replace(costs, closed=problem.timelines.after_island_gap & idle)
    benders = Benders(incumbent, revenue, None, np.random.default_rng(settings.seed))
    cores = core_count(settings.threads)

    # Every method starts with the leg plan's tight cut, so that every plan comes with a proven gap.
    own = benders.best_allocation()
    cut = revenue.tight_cut(own)
    # Zero prices give a bound, if a loose one, so there is one however soon the time is up.
    incumbent.prove(lagrangian_bound(with_cuts(costs, [cut]), np.zeros(len(costs.lp.row_upper))).bound)
    benders.record("leg plan", own.bound, own.revenue)

    def work() -> None:
        watch = clock.until(incumbent.is_settled)
        master = benders.solve_master([cut], watch, valid=True, effort=ROOT)
        if leg_solution.method == "sdm" and not watch.expired():
            benders.generation = start_generation(costs, hubs, settings, cores)
        if settings.cuts == "tight":
            Tight(benders, cut, master, cores, settings.seed).run(watch)
        elif not watch.expired():
            incumbent.step = f"odfam {settings.cuts}"
            run_thesis_method(benders, scenario, watch)

    in_parallel([work], clock, report and (lambda: report(incumbent.progress())))
    best = incumbent.best
    assert best is not None
    allocation = revenue.of_plan(best.plan)
    benders.record("final", allocation.bound, allocation.revenue)
    if report:
        report(incumbent.progress())
    notes = () if settings.solver == "highs" else ("Network revenue (odfam) is always optimised with HiGHS.",)
    return replace(
        leg_solution,
        assignment=assignment_from(best.plan, problem),
        profit=best.profit,
        bound=incumbent.final_bound(best, allocation.revenue + abs(best.profit)),
        seconds=clock.elapsed(),
        notes=(*leg_solution.notes, *notes),
        aircraft_values=_aircraft_values(leg_solution, benders.latest if settings.cuts == "tight" else None),
        progress=progress_table(incumbent),
        odfam_iterations=pd.DataFrame(benders.log, columns=ODFAM_ITERATION_COLUMNS),
    )


def _aircraft_values(leg_solution: Solution, master: MasterSolution | None) -> pd.DataFrame:
    if master is None:
        return leg_solution.aircraft_values
    return leg_solution.aircraft_values.assign(value=master.prices.duals[master.model.rows["plane_count"]])
