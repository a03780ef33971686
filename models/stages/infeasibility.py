"""Why there is no plan: search for the least that would have to give, and say it in a planner's words.

Every remedy that is named comes from a plan that was found with it, so it is enough. It is called the least only
where that is proven.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fleetplan.models.common.clock import Clock, core_count, in_parallel
from fleetplan.models.common.formatting import listed
from fleetplan.models.fam.blocks import Rule
from fleetplan.models.fam.model import Model, build_model
from fleetplan.models.fam.money import Money
from fleetplan.models.fam.plans import assignment_from
from fleetplan.models.fam.problem import build_problem
from fleetplan.models.fam.rules import balance, base_stays, plane_count, station_limit
from fleetplan.models.network.time_space import Network
from fleetplan.models.outcome.maintenance import routing_of
from fleetplan.models.scenario import Scenario
from fleetplan.models.search.incumbent import Incumbent
from fleetplan.models.search.search import Search
from fleetplan.models.solution import Progress
from fleetplan.models.stages.parameters import TIME
from fleetplan.models.stages.remedies import remedies

FERRY_PRICE = 500.0  # an unbalanced fleet is named only if nothing else will do
HEADLINE = "No plan can keep every rule: this is proven."

Report = Callable[[Progress], None] | None


def explain_infeasibility(scenario: Scenario, network: Network, clock: Clock, report: Report) -> str:
    """Each rule that has slack is eased alone, and only if none of that will do, all together."""
    money = Money.none(len(scenario.flights), len(scenario.fleets))
    strict, soft = (build_problem(scenario, network, money, soft_limits=soft) for soft in (False, True))
    if (stuck := soft.options.count(soft.options.every)[soft.bundle_of] == 0).any():
        return (
            f"{HEADLINE}\nNo one fleet may fly all of these flights, which balance or a flight number ties together: "
            f"{listed(soft.schedule.flights[stuck])}. Look at their ranges, locks and forbidden fleets."
        )
    clock, eased = Clock.start(float(np.clip(clock.left(), *TIME.explaining_seconds))), build_model(soft)
    rules = [rule for rule, placed in eased.rules.items() if len(placed.slack_source) and rule is not balance]
    attempts = [(eased, station_limit)] if station_limit in rules else []
    if strict.has_options():
        model = build_model(strict)
        attempts += [
            (model, rule) for rule in sorted(rules, key=lambda r: r is plane_count) if rule is not station_limit
        ]
    advice = [_least(model, {rule: 1.0}, clock.share(TIME.one_remedy), report) for model, rule in attempts]
    if not any(advice):
        advice = [_least(eased, dict.fromkeys(rules, 1.0) | {balance: FERRY_PRICE}, clock, report)]
    if not any(advice):
        advice = ["There was no time to find what would have to change. Raise time_limit."]
    elif scenario.has_maintenance:
        advice.append("A plan that is found so must still be routed through its checks, which may take more.")
    if station_limit in rules:
        advice.append("With station_penalty in place of hard limits, purity never stands in the way of a plan.")
    return "\n".join([HEADLINE, *filter(None, advice)])


def _least(model: Model, prices: dict[Rule, float], clock: Clock, report: Report) -> str:
    """A sentence on the least slack of these rules that gives a plan; empty if none was found."""
    settings, incumbent = model.problem.scenario.settings, Incumbent(model.permitting(prices), clock, 0.0)
    if incumbent.model.earns_whole_numbers:
        incumbent.prove(-1)  # the problem as posed has no plan
    search = Search(incumbent, core_count(settings.threads), settings.seed)

    def tick() -> None:
        if report:
            report(replace(incumbent.progress(), step="finding what must give", profit=None, bound=None))

    in_parallel([lambda: search.run(clock)], clock, tick)
    if incumbent.best is None or not incumbent.best.legal:
        return ""
    point = incumbent.best.point
    if prices.keys() == {base_stays}:
        _, faults = routing_of(model.problem.scenario, assignment_from(incumbent.best.plan, model.problem))
        return "\n".join(["In the plan that comes nearest to having its checks:", *(f"- {fault}" for fault in faults)])
    change = "rise" if prices.keys() <= {station_limit, plane_count} else "change"
    proof = (
        f" No smaller {change} of this kind will do."
        if incumbent.is_settled()
        else " Less may do; none was found in time."
    )
    is_balanced = not model.rules[balance].excess(point).any()
    is_worded = any((slack := model.rules[rule].declared.slack) and slack.remedy for rule in prices)
    return f"A plan exists if {'; and '.join(remedies(model, point))}.{proof if is_balanced and not is_worded else ''}"
