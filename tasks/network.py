"""The `network` stage: the time-space network and its islands."""

from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage, contents_of


def _build(inputs: Inputs) -> Contents:
    from fleetplan.models.network.time_space import build_network

    return contents_of("network", build_network(inputs.scenario("schedule")))


NETWORK = Stage("network", _build, reads=("schedule",), ignores=groups.GROUPED - groups.SCHEDULE)
