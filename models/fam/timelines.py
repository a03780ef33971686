"""The network's aircraft flows, by option."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.common.graphs import incidence, membership
from fleetplan.models.fam.options import Options
from fleetplan.models.network.schedule import Schedule
from fleetplan.models.network.time_space import Network


@dataclass(frozen=True, eq=False)
class Timelines:
    """Each node has one ground arc, which leads into it. The arc into a timeline's first node is the counted one."""

    inflow: sp.csr_array  # nodes x options: aircraft that the option brings, less those it takes
    counted: Floats  # by option: aircraft that it holds at the counting line, off the timelines
    station: Ints  # by node
    fleet: Ints  # by node
    after_island_gap: Bools  # by node
    phase: Floats  # by node: its time, as a share of the period; counted back from the end, if that does not repeat

    @cached_property
    def opens(self) -> Bools:
        """Whether each node is the first of its timeline."""
        opens: Bools = (np.diff(self.station, prepend=-1) != 0) | (np.diff(self.fleet, prepend=-1) != 0)
        return opens

    @cached_property
    def first(self) -> Ints:
        """The first node of each timeline."""
        return np.flatnonzero(self.opens)

    @cached_property
    def timeline(self) -> Ints:
        """The timeline of each node."""
        return np.cumsum(self.opens) - 1

    @cached_property
    def last(self) -> Ints:
        return np.flatnonzero(np.roll(self.opens, -1))

    @cached_property
    def arrivals(self) -> sp.csr_array:
        return sp.csr_array(self.inflow.maximum(0))

    @cached_property
    def departures(self) -> sp.csr_array:
        return sp.csr_array(self.arrivals - self.inflow)

    def least_ground(self, inflow: Floats) -> tuple[Floats, Floats]:
        """For a net inflow by node: the fewest aircraft on each ground arc, and each timeline's surplus."""
        if not len(inflow):
            return inflow, inflow
        after = np.cumsum(inflow)
        after -= (after - inflow)[self.first][self.timeline]
        stock = np.maximum(-np.minimum.reduceat(after, self.first), 0)
        return after - inflow + stock[self.timeline], after[self.last]


def build_timelines(
    network: Network, schedule: Schedule, bundle_of: Ints, options: Options, one_fleet: Bools
) -> Timelines:
    """A one-fleet station needs no timeline: its bundle is simply charged the aircraft that stay there."""
    nodes, arcs = network.nodes, network.arcs
    option = options.find(bundle_of[arcs["flight"].to_numpy()], arcs["fleet"].to_numpy(), arcs["shift"].to_numpy())
    arcs, option = arcs[option >= 0], option[option >= 0]
    heads, tails = (incidence(arcs[end].to_numpy(), option, (len(nodes), len(options))) for end in ("head", "tail"))
    inflow = heads - tails
    counted = np.bincount(option, arcs["crossings"], minlength=len(options)).astype(float)
    station, fleet = nodes["station"].to_numpy(np.int64), nodes["fleet"].to_numpy(np.int64)
    after_gap = nodes["after_island_gap"].to_numpy(bool)
    minute = (nodes["first_minute"] + nodes["last_minute"]).to_numpy(float) / 2
    phase = minute / schedule.period if schedule.cyclic else (minute - minute.max()) / max(np.ptp(minute), 1)
    whole = Timelines(inflow, counted, station, fleet, after_gap, phase)

    bundle_at = np.zeros(len(one_fleet), dtype=np.int64)
    flight, touched = schedule.touches()
    bundle_at[touched] = bundle_of[flight]
    absorbed = whole.first[one_fleet[station[whole.first]]]
    staying = whole.least_ground(inflow @ np.ones(len(options)))[0][absorbed]
    charged = options.find(bundle_at[station[absorbed]], fleet[absorbed], 0 * absorbed)
    counted += membership(charged, len(options)) @ staying
    kept = np.flatnonzero(~one_fleet[station])
    return Timelines(inflow[kept], counted, station[kept], fleet[kept], after_gap[kept], phase[kept])
