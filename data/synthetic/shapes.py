"""The airlines that can be generated. Four follow the test cases of Smith (2004, section 2.6)."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from fleetplan.data.synthetic.fleet_types import DEMO, DOMESTIC, INTERNATIONAL, FleetType
from fleetplan.models.verify.station_types import UNLIMITED_OPERATIONS

Shape = Literal["star7", "int7", "us7", "us19", "demo"]

FEWEST_SPOKES = 4


class Region(NamedTuple):
    south: float
    north: float
    west: float
    east: float


@dataclass(frozen=True)
class Blueprint:
    """An airline in numbers. Flights, products and round trips are counted over the horizon."""

    days: int
    home: Region
    hubs: int
    focus_cities: int  # large spokes, from which the flights that avoid the hubs leave
    spokes: int
    overseas: int  # long-haul spokes
    flights: int
    products: int
    trunk_share: float  # of flights: hub to hub
    focus_share: float  # hub to focus city
    bypass_share: float  # focus city to spoke
    trips_per_route: int  # a station is linked to one more hub for each so many round trips
    fleets: tuple[FleetType, ...]
    families_as_fleets: bool = False

    @property
    def unlimited_operations(self) -> int:
        """From so many arrivals and departures, purity sets a station no limit."""
        return UNLIMITED_OPERATIONS["daily" if self.days == 1 else "weekly"]

    def scaled(self, size: float) -> "Blueprint":
        """More or fewer stations of each kind, each about as busy as before. A star keeps its single hub."""
        has_room_for_two = self.flights * size >= 2.5 * self.unlimited_operations
        return replace(
            self,
            hubs=max(2, round(self.hubs * size)) if self.hubs > 1 and has_room_for_two else 1,
            focus_cities=round(self.focus_cities * size),
            spokes=max(FEWEST_SPOKES, round(self.spokes * size)),
            overseas=round(self.overseas * size),
            flights=round(self.flights * size),
            products=round(self.products * size),
        )


_US19 = Blueprint(
    days=1,
    home=Region(26, 48, -123, -70),
    hubs=11,
    focus_cities=20,
    spokes=179,
    overseas=0,
    flights=4182,
    products=172_000,
    trunk_share=0.16,
    focus_share=0.27,
    bypass_share=0.04,
    trips_per_route=4,
    fleets=DOMESTIC,
)
_INT7 = Blueprint(
    days=7,
    home=Region(36, 60, -9, 30),
    hubs=4,
    focus_cities=6,
    spokes=28,
    overseas=12,
    flights=2400,
    products=48_000,
    trunk_share=0.2,
    focus_share=0.24,
    bypass_share=0.05,
    trips_per_route=10,
    fleets=INTERNATIONAL,
)
_DEMO = Blueprint(
    days=1,
    home=Region(30, 46, -106, -73),
    hubs=2,
    focus_cities=3,
    spokes=25,
    overseas=0,
    flights=260,
    products=3200,
    trunk_share=0.07,
    focus_share=0.24,
    bypass_share=0.05,
    trips_per_route=3,
    fleets=DEMO,
)

BLUEPRINTS: dict[Shape, Blueprint] = {
    "star7": replace(
        _INT7, hubs=1, focus_cities=3, spokes=34, flights=2000, products=40_000, focus_share=0.18, bypass_share=0
    ),
    "int7": _INT7,
    "us7": replace(_US19, families_as_fleets=True),
    "us19": _US19,
    "demo": _DEMO,
}
