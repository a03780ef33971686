"""Which rows and columns of the single model belong to each station group. The rest make the master."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.arrays import Bools, Ints
from fleetplan.models.graphs import components
from fleetplan.models.search.compiled import Compiled

MASTER = -1


@dataclass(frozen=True, eq=False)
class Blocks:
    groups: int
    of_station: Ints
    of_bundle: Ints
    bundles: list[Ints]  # by group

    def of_columns(self, model: Compiled) -> Ints:
        problem, lines, keys = model.problem, model.problem.timelines, model.keys
        group = np.full(len(model.lp.profit), MASTER)
        group[model.columns["x"]] = self.of_bundle[keys["x"] // len(problem.aircraft)]
        group[model.columns["w"]] = self.of_station[keys["w"] // problem.types.shape[0]]
        group[model.columns["ground"]] = self.of_station[lines.station]
        for name in ("left", "ferry_in", "ferry_out"):
            group[model.columns[name]] = self.of_station[lines.station[lines.first[keys[name]]]]
        return group

    def of_rows(self, model: Compiled) -> Ints:
        """Cover goes with its bundle (3.16); balance, type use and limits go with their station (3.17-3.19)."""
        lines, group = model.problem.timelines, np.full(len(model.lp.row_upper), MASTER)
        group[model.rows["cover"]] = self.of_bundle
        group[model.rows["balance"]] = self.of_station[lines.station]
        w = model.lp.matrix[:, model.columns["w"]].tocoo()
        group[w.row] = self.of_columns(model)[model.columns["w"]][w.col]
        return group


def split_into_blocks(model: Compiled, is_hub: Bools) -> Blocks:
    """Spokes that share a bundle share a group, which may join groups that only a hub connects."""
    visits = model.problem.visits.tocoo()
    stations, bundles = visits.shape
    spoke, bundle = np.array(visits.coords, dtype=np.int64)[:, ~is_hub[visits.row]]
    component = components(stations + bundles, spoke, stations + bundle)
    with_spoke = np.unique(component[:stations][~is_hub])
    group = np.where(np.isin(component, with_spoke), np.searchsorted(with_spoke, component), MASTER)
    of_station, of_bundle = group[:stations], group[stations:]
    return Blocks(
        len(with_spoke), of_station, of_bundle, [np.flatnonzero(of_bundle == g) for g in range(len(with_spoke))]
    )
