"""The aircraft of each fleet that are away from its bases, as terms of a rule. The schedule must repeat."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.graphs import membership
from fleetplan.models.fam.problem import Problem

# From stations and minutes of the period to the share of the moments that count which come after them.
ShareAfter = Callable[[Ints, Ints], Floats]


def away_from_base(problem: Problem, share_after: ShareAfter) -> tuple[sp.csr_array, sp.csr_array]:
    """Fleets x options, and fleets x ground arcs: the mean, over some moments, of the aircraft not idle at a base.

    That is all the aircraft in use, less those at a base at the counting line, less the net arrivals there since.
    """
    schedule, lines, is_base = problem.schedule, problem.timelines, problem.maintenance.is_base
    flight, option = problem.flown_pairs
    fleet, shift = problem.options.fleet[option], problem.options.shift[option]
    arrived, left = (
        is_base[station[flight], fleet] * share_after(station[flight], (minute + shift) % schedule.period)
        for station, minute in (
            (schedule.destination, schedule.ready[flight, fleet]),
            (schedule.origin, schedule.departure[flight]),
        )
    )
    by_option = lines.counted - np.bincount(option, arrived - left, len(problem.options))
    elsewhere = np.where(lines.opens & ~is_base[lines.station, lines.fleet], lines.fleet, -1)
    return sp.csr_array(problem.of_fleet * by_option), membership(elsewhere, len(problem.aircraft))
