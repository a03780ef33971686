"""Which rows and columns of the single model belong to each station group. The rest make the master."""

from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Bools, Ints
from fleetplan.models.common.graphs import components
from fleetplan.models.fam.model import Model
from fleetplan.models.fam.rules import cover
from fleetplan.models.fam.variables import taken

MASTER = -1


@dataclass(frozen=True, eq=False)
class Blocks:
    groups: int
    of_station: Ints
    of_bundle: Ints
    bundles: list[Ints]  # by group

    def of_variables(self, model: Model) -> Ints:
        """By column of the single model."""
        stations = [np.broadcast_to(block.station, len(block.profit)) for block in model.variables.values()]
        stations += [rule.by_slack(rule.declared.station) for rule in model.rules.values()]
        group = self._of_stations(stations)
        group[model.columns[taken]] = self.of_bundle[model.problem.options.bundle]
        return group

    def of_rows(self, model: Model) -> Ints:
        """Cover goes with its bundle (3.16); balance, type use and limits go with their station (3.17-3.19)."""
        group = self._of_stations([rule.by_row(rule.declared.station) for rule in model.rules.values()])
        group[model.rows(cover)] = self.of_bundle
        return group

    def _of_stations(self, parts: list[np.ndarray]) -> Ints:
        station = np.concatenate(parts)
        return np.where(station >= 0, self.of_station[station], MASTER)


def split_into_blocks(model: Model, is_hub: Bools) -> Blocks:
    """Spokes that share a bundle share a group, which may join groups that only a hub connects."""
    visits = model.problem.types.visits.tocoo()
    stations, bundles = visits.shape
    spoke, bundle = np.array(visits.coords, dtype=np.int64)[:, ~is_hub[visits.row]]
    component = components(stations + bundles, spoke, stations + bundle)
    with_spoke = np.unique(component[:stations][~is_hub])
    group = np.where(np.isin(component, with_spoke), np.searchsorted(with_spoke, component), MASTER)
    of_station, of_bundle = group[:stations], group[stations:]
    return Blocks(
        len(with_spoke), of_station, of_bundle, [np.flatnonzero(of_bundle == g) for g in range(len(with_spoke))]
    )
