"""The `keep` step of a nightly run: last night's plan stays unless tonight's is worth its changes."""

from fleetplan.models.solution import Solution
from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.code_version import code_version
from fleetplan.tasks.stage import Contents, Inputs, Stage, contents_of


def _keep(inputs: Inputs) -> Contents:
    from fleetplan.models.network.time_space import Network
    from fleetplan.models.stages.keep import keep_or_replace

    found, previous = inputs.record("solution", Solution), inputs.table("previous.assignment")
    solution, facts = keep_or_replace(inputs.scenario(), inputs.record("network", Network), found, previous)
    return (contents_of("solution", solution) if facts["kept"] else {}) | {"keep.facts": facts}


def keep_stage() -> Stage:
    return Stage(
        "keep",
        _keep,
        reads=("scenario", "network", "solution", "previous.assignment"),
        ignores=groups.SIMULATION,
        also_depends_on={"valuation": code_version("report")},  # which is in no other stage's key
    )
