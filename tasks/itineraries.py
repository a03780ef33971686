"""The `itineraries` stage: products built from demand by market."""

from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage


def _build(inputs: Inputs) -> Contents:
    from fleetplan.models.itineraries.products import build_products

    built = build_products(inputs.scenario())
    facts = {
        "markets": built.markets,
        "itineraries": built.itineraries,
        "demand": float(built.products["demand_mean"].sum()),
        "unserved_markets": len(built.unserved_markets),
        "unserved_demand": float(built.unserved_markets["demand"].sum()),
    }
    return {
        "scenario.products": built.products,
        "itineraries.unserved_markets": built.unserved_markets.reset_index(drop=True),
        "itineraries.facts": facts,
    }


ITINERARIES = Stage(
    "itineraries",
    _build,
    reads=tuple(f"scenario.{name}" for name in ("flights", "fleets", "stations", "markets", "fare_classes")),
    ignores=groups.GROUPED - groups.SCHEDULE - groups.ITINERARIES - groups.CONNECTING,
)
