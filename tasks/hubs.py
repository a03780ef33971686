"""The `hubs` stage: the hubs and station groups of the decomposition."""

from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage, contents_of


def _choose(inputs: Inputs) -> Contents:
    from fleetplan.models.sdm.hubs import choose_hubs

    return contents_of("hubs", choose_hubs(inputs.scenario("schedule")))


HUBS = Stage(
    "hubs", _choose, reads=("schedule",), ignores=groups.GROUPED - groups.SCHEDULE - groups.PURITY - groups.HUBS
)
