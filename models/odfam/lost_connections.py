"""What retiming loses in connections, by option: an estimate for the search, and the term that makes a cut exact."""

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.fam.problem import Problem
from fleetplan.models.odfam.parameters import TIGHT_CUT
from fleetplan.models.revenue.connections import Connections


def expected_loss(problem: Problem, connections: Connections, plan: Ints, worth: Floats) -> Floats:
    """The `worth` of the connections that each move would break, if the other flights mostly stay as in the plan."""
    options, now, reach = problem.options, problem.shifts(plan), problem.schedule.reach
    inbound, outbound, spare = connections.inbound, connections.outbound, connections.spare_minutes

    def lost(shift: int, later: Ints, earlier: Ints) -> Floats:
        """By bundle, if the flights before it move by `later`, and those after it by `earlier`."""
        by_flight = np.bincount(inbound, worth * (shift - earlier[outbound] > spare), len(now))
        by_flight = by_flight + np.bincount(outbound, worth * (later[inbound] - shift > spare), len(now))
        return np.asarray(problem.flights_in @ by_flight)

    loss, risk = np.zeros(len(options)), TIGHT_CUT.connection_risk
    for shift in np.unique(options.shift).tolist():
        by_bundle = lost(shift, now, now) - lost(0, now, now)
        by_bundle = (1 - risk) * by_bundle + risk * (lost(shift, reach, -reach) - lost(0, reach, -reach))
        loss[options.shift == shift] = by_bundle[options.bundle[options.shift == shift]]
    return loss


def mending_gain(problem: Problem, connections: Connections, plan: Ints, most: Floats) -> Floats:
    """The `most` that each broken connection could earn, for every option that moves one of its flights to mend it."""
    options, most = problem.options, most * connections.broken(problem.shifts(plan))
    move = options.shift - options.shift[plan][options.bundle]
    by_earlier, by_later = (
        np.bincount(problem.bundle_of[flights], most, options.bundles)[options.bundle]
        for flights in (connections.inbound, connections.outbound)
    )
    return np.asarray((move < 0) * by_earlier + (move > 0) * by_later)
