"""A sweep's what-if changes to a scenario: demand scaled, and aircraft added or taken away."""

import dataclasses
import functools
from collections.abc import Mapping

from fleetplan.models.errors import InputError, InputFault
from fleetplan.models.scenario import Scenario
from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.ingest import scenario_contents
from fleetplan.tasks.stage import Contents, Inputs, Stage


def _with_demand(scenario: Scenario, factor: float) -> Scenario:
    if factor != 1 and scenario.products.empty:
        raise InputError([InputFault("--vary demand_factor", "the scenario has no products, so no demand to scale")])
    products = scenario.products.copy()
    products[["demand_mean", "demand_std"]] *= factor
    return dataclasses.replace(scenario, products=products)


def _with_aircraft(scenario: Scenario, fleet: str, extra: int) -> Scenario:
    fleets, option = scenario.fleets.copy(), f"--vary aircraft.{fleet}"
    if fleet not in set(fleets["fleet"]):
        raise InputError([InputFault(option, "there is no such fleet", f"Use one of {', '.join(fleets['fleet'])}.")])
    fleets["aircraft"] += extra * (fleets["fleet"] == fleet)
    if (fleets["aircraft"] < 0).any():
        raise InputError([InputFault(option, f"the fleet has fewer than {-extra} aircraft to take away")])
    return dataclasses.replace(scenario, fleets=fleets)


def _vary(demand_factor: float, extra_aircraft: Mapping[str, int], inputs: Inputs) -> Contents:
    from fleetplan.models.stages.diagnosing import diagnose_before_solving

    scenario = _with_demand(inputs.scenario(), demand_factor)
    for fleet, extra in extra_aircraft.items():
        scenario = _with_aircraft(scenario, fleet, extra)
    diagnose_before_solving(scenario)
    changes = [f"demand is multiplied by {demand_factor:g}"] if demand_factor != 1 else []
    changes += [f"{fleet} has {extra:+d} aircraft" for fleet, extra in extra_aircraft.items() if extra]
    facts = inputs.facts("reading.facts")
    facts["warnings"].append(f"This is a what-if case, in which {' and '.join(changes)}.")
    return scenario_contents(scenario) | {"reading.facts": facts}


def vary_stage(demand_factor: float, extra_aircraft: Mapping[str, int]) -> Stage:
    return Stage(
        "vary",
        functools.partial(_vary, demand_factor, extra_aircraft),
        reads=("scenario", "reading"),
        ignores=groups.UNCONSTRAINING | groups.HUBS | groups.SEARCH | groups.CUTS,
        also_depends_on={"demand_factor": demand_factor, "extra_aircraft": dict(extra_aircraft)},
    )
