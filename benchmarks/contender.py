"""One contender on one case, in a process of its own so that its memory can be measured.

usage: python -m benchmarks.contender fleetplan|highs|plain|scip SCENARIO SETTINGS_JSON OUT_FOLDER

`highs` and `scip` get fleetplan's own single model. `plain` is HiGHS on that model with purity written as in the thesis
(3.1-3.3), without merging the flights of one-fleet stations.
"""

import json
import math
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.memory import peak_gb
from benchmarks.peers import solve_with_highs, solve_with_scip
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.common.clock import Clock
from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.fam.model import build_model
from fleetplan.models.fam.money import build_money
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.variables import taken
from fleetplan.models.network.time_space import build_network
from fleetplan.models.outcome import evaluate_plan
from fleetplan.models.outcome.record import Summary
from fleetplan.models.scenario import Scenario
from fleetplan.models.sdm.hubs import choose_hubs
from fleetplan.models.solution import Solution, relative_gap
from fleetplan.models.stages.odfam import improve
from fleetplan.models.stages.routing import route
from fleetplan.models.stages.simulate import simulate_plan
from fleetplan.models.stages.solve import solve

DRAWS = 200  # unless simulation_draws is set

Figures = dict[str, object]


def run_fleetplan(scenario: Scenario, out: Path) -> tuple[pd.DataFrame | None, Figures]:
    network, hubs, clock = build_network(scenario), choose_hubs(scenario), Clock.start(math.inf)
    try:
        leg = final = solve(scenario, network, hubs)
    except (InfeasibleError, NoPlanInTimeError) as ending:
        verdict = "infeasible" if isinstance(ending, InfeasibleError) else "no plan"
        return None, {"ending": verdict, "seconds": clock.elapsed()}
    if scenario.wants_network_revenue:
        final = improve(scenario, network, hubs, leg)
    if scenario.has_maintenance:
        final = route(scenario, network, hubs, final)
        final.routing.to_csv(out / "routing.csv", index=False)
    summary = evaluate_plan(scenario, final.assignment, final).summary  # raises unless the checker agrees
    figures = against_leg_plan(scenario, final, summary) if scenario.wants_network_revenue else {}
    figures |= (
        from_trace(final.progress)
        | {"profit": summary["profit"], "bound": summary["bound"], "gap_%": 100 * summary["gap"]}
        | {"method": final.method, "seconds": final.seconds}
        | {f"maintenance_{name}": value for name, value in (summary["maintenance"] or {}).items()}
        | (summary["schedule_design"] or {})
    )
    return final.assignment, figures | {"first_plan_s": from_trace(leg.progress)["first_plan_s"]}


def run_peer(name: str, scenario: Scenario) -> tuple[pd.DataFrame | None, Figures]:
    network, trace = build_network(scenario), []
    clock = Clock.start(scenario.settings.time_limit)
    model = build_model(build_problem(scenario, network, build_money(scenario), soft_limits=name == "plain"))
    solver = solve_with_scip if name == "scip" else solve_with_highs
    values = solver(model.lp, clock, scenario.settings.seed, lambda *now: trace.append((clock.elapsed(), *now)))
    if values is None:
        return None, {"ending": "infeasible" if trace[-1][2] == -math.inf else "no plan", "seconds": clock.elapsed()}
    figures = from_trace(pd.DataFrame(trace, columns=["seconds", "profit", "bound"])) | {"seconds": clock.elapsed()}
    plan = assignment_from(model.problem.options.best(values[model.columns[taken]]), model.problem)
    by_network = replace(scenario, settings=scenario.settings.model_copy(update={"revenue": "network"}))
    return plan, figures | {"network_profit": evaluate_plan(by_network, plan).summary["profit"]}


def from_trace(trace: pd.DataFrame) -> Figures:
    planned = trace[trace["profit"].abs() < math.inf]
    gaps = pd.Series(
        [relative_gap(*pair) for pair in zip(planned["profit"], planned["bound"], strict=True)], planned.index
    )
    last = planned.iloc[-1]
    return {
        "first_plan_s": planned["seconds"].min(),
        **{f"to_{percent}%_s": planned["seconds"][gaps <= percent / 100].min() for percent in (1, 0.5, 0.2)},
        "profit": last["profit"],
        "bound": last["bound"],
        "gap_%": 100 * gaps.iloc[-1],
    }


def against_leg_plan(scenario: Scenario, solution: Solution, summary: Summary) -> Figures:
    """The gain as the model has it and, with common random numbers, as the booking simulation does."""
    settings = scenario.settings
    draws = settings.simulation_draws if "simulation_draws" in settings.model_fields_set else DRAWS
    before = evaluate_plan(scenario, solution.leg_assignment).summary
    figures: Figures = {
        "model_gain": summary["profit"] - before["profit"],
        "added_cost": summary["cost"] - before["cost"],
        "enclosure": 1 - summary["revenue"] / summary["revenue_at_most"],
        "network_profit": summary["network_profit"],
    }
    for control in ("bid-price", "emsr") * bool(draws):
        found = simulate_plan(
            scenario,
            solution.assignment,
            solution.leg_assignment,
            solution.fixed_assignment,
            draws=draws,
            control=control,
        )
        gain, (_, high) = found["gain_over_leg_plan"], found["gain_over_leg_plan_interval"]
        figures |= {
            f"{control}_gain": gain,
            f"{control}_95%": high - gain,
            f"{control}_leg_plan": found["profit"] - gain,
        }
        if (gain := found["gain_over_fixed_schedule"]) is not None:
            figures |= {
                f"{control}_over_fixed": gain,
                f"{control}_over_fixed_95%": found["gain_over_fixed_schedule_interval"][1] - gain,
            }
        figures[f"{control}_revenue_error_%"] = 100 * (summary["revenue"] / found["revenue"] - 1)
    return figures


def main(name: str, folder: str, settings: str, out: str) -> None:
    scenario = read_scenario(Path(folder), json.loads(settings))
    plan, figures = run_fleetplan(scenario, Path(out)) if name == "fleetplan" else run_peer(name, scenario)
    if plan is not None:
        plan.to_csv(Path(out) / "assignment.csv", index=False)
    (Path(out) / "figures.json").write_text(json.dumps(figures | {"peak_gb": peak_gb()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
