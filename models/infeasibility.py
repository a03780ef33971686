"""Why there is no plan: search for the least that would have to give, and say it in a planner's words.

Every remedy that is named comes from a plan that was found with it, so it is enough. It is called the least only
where that is proven.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fleetplan.models.arrays import Floats
from fleetplan.models.money import Money
from fleetplan.models.network import Network
from fleetplan.models.phrases import counted, listed
from fleetplan.models.problem import Problem, build_problem
from fleetplan.models.scenario import Scenario
from fleetplan.models.search.clock import Clock, core_count, in_parallel
from fleetplan.models.search.compiled import Compiled, compile_fam
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.restriction import within_limits
from fleetplan.models.search.search import Search
from fleetplan.models.solution import Progress

LEAST_SECONDS, MOST_SECONDS = 3.0, 90.0
FERRY_PRICE = 1000.0  # an unbalanced fleet is named only if nothing else will do


@dataclass(frozen=True, eq=False)
class _Remedy:
    model: Compiled
    point: Floats
    is_least: bool


def explain_infeasibility(
    scenario: Scenario, network: Network, clock: Clock, report: Callable[[Progress], None] | None
) -> str:
    money = Money.none(len(scenario.flights), len(scenario.fleets))
    strict = build_problem(scenario, network, money)
    soft = build_problem(scenario, network, money, soft_limits=True)
    headline = "No plan can keep every rule: this is proven."
    if not soft.legal.any(axis=1).all():
        stuck = soft.schedule.flights[np.flatnonzero(soft.legal[soft.bundle_of].sum(axis=1) == 0)]
        return (
            f"{headline}\nNo one fleet may fly all of these flights, which balance or a flight number ties together: "
            f"{listed(list(stuck))}. Look at their ranges, locks and forbidden fleets."
        )
    clock = Clock.start(float(np.clip(clock.left(), LEAST_SECONDS, MOST_SECONDS)))
    attempts = [(soft, {"over": 1.0})] if np.isfinite(soft.limit).any() else []
    if within_limits(strict, strict.legal).any(axis=1).all():
        attempts.append((strict, {"extra": 1.0}))
    remedies = []
    for problem, prices in attempts:
        remedies.append(_least(scenario, problem, prices, clock.share(0.7), report))
    if not any(remedies):
        everything = {"over": 1.0, "extra": 1.0, "ferry_in": FERRY_PRICE, "ferry_out": 0.0}
        remedies = [_least(scenario, soft, everything, clock, report)]
    advice = [_advice(remedy, scenario.settings.purity_by) for remedy in remedies if remedy]
    if not advice:
        advice = ["There was no time to find what would have to change. Raise time_limit."]
    if np.isfinite(soft.limit).any():
        advice.append("With station_penalty in place of hard limits, purity never stands in the way of a plan.")
    return "\n".join([headline, *advice])


def _least(
    scenario: Scenario,
    problem: Problem,
    prices: dict[str, float],
    clock: Clock,
    report: Callable[[Progress], None] | None,
) -> _Remedy | None:
    incumbent = Incumbent(compile_fam(problem).permitting(prices), clock, 0.0)
    incumbent.prove(-1)  # the problem as posed has no plan
    search = Search(incumbent, core_count(scenario.settings.threads), scenario.settings.seed)

    def tick() -> None:
        if report:
            report(replace(incumbent.progress(), step="finding what must give", profit=None, bound=None))

    in_parallel([lambda: search.run(clock)], clock, tick)
    best = incumbent.best
    return _Remedy(incumbent.model, best.point, incumbent.is_settled()) if best and best.legal else None


def _advice(remedy: _Remedy, purity_by: str) -> str:
    model, point = remedy.model, remedy.point
    problem, schedule = model.problem, model.problem.schedule
    over = zip(model.keys["over"], point[model.columns["over"]], strict=True)
    stations = [
        f"{schedule.stations[at]} from {problem.limit[at]:.0f} to {problem.limit[at] + rise:.0f}"
        for at, rise in over
        if rise
    ]
    extra = point[model.columns["extra"]]
    fleets = [
        f"{fleet} from {owned} to {owned + more:.0f}"
        for fleet, owned, more in zip(schedule.fleets, problem.aircraft, extra, strict=True)
        if more
    ]
    lines = problem.timelines
    short = lines.first[np.flatnonzero(point[model.columns["ferry_in"]])]
    unbalanced = [f"{schedule.fleets[lines.fleet[node]]} at {schedule.stations[lines.station[node]]}" for node in short]
    changes = []
    if stations:
        changes.append(
            f"max_fleets (counted by {purity_by}) rises at {counted(len(stations), 'station')}: {', '.join(stations)}"
        )
    if fleets:
        changes.append(f"the airline has {extra.sum():.0f} more aircraft: {', '.join(fleets)}")
    if unbalanced:
        changes.append(
            f"ranges, locks or forbidden fleets are eased where a fleet must leave more often than it can arrive: "
            f"{listed(unbalanced)}"
        )
    proof = "No smaller rise of this kind will do." if remedy.is_least else "Less may do; none was found in time."
    return f"A plan exists if {'; and '.join(changes)}." + ("" if unbalanced else f" {proof}")
