"""The order of the stages, and when each has nothing to do. The flow and the Python API both follow it."""

from collections.abc import Iterator, Mapping

import pandas as pd

from fleetplan.models.scenario import has_demand
from fleetplan.models.settings import Settings
from fleetplan.tasks.hubs import HUBS
from fleetplan.tasks.itineraries import ITINERARIES
from fleetplan.tasks.network import NETWORK
from fleetplan.tasks.optimise import odfam_stage, routing_stage, solve_stage
from fleetplan.tasks.simulate import SIMULATE
from fleetplan.tasks.stage import Stage
from fleetplan.tasks.unconstrain import UNCONSTRAIN


def demand_stages(rows: Mapping[str, int]) -> Iterator[tuple[Stage, str]]:
    """Those that complete the products, each with the reason to skip it, if any. `rows` counts each table's."""
    yield (
        ITINERARIES,
        "the scenario has products" if rows["products"] else "" if rows["markets"] else "it has no markets",
    )
    yield UNCONSTRAIN, "" if rows["bookings"] else "the scenario has no bookings"


def planning_stages(
    settings: Settings, rows: Mapping[str, int], start: pd.DataFrame | None
) -> Iterator[tuple[Stage, str]]:
    """All between `ingest` and `report`. `start` is a hint to the search."""
    by_network = settings.objective == "profit" and settings.revenue != "leg" and has_demand(rows)
    yield from demand_stages(rows)
    yield NETWORK, ""
    yield HUBS, ""
    yield solve_stage(start), ""
    yield odfam_stage(start), "" if by_network else "the run does not optimise network revenue"
    yield routing_stage(start), "" if rows["maintained"] else "no fleet has a maintenance interval"
    no_draws = "" if settings.simulation_draws else "simulation_draws is 0"
    yield SIMULATE, no_draws if has_demand(rows) else "the scenario has no products"
