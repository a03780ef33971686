"""How each fleet is written in SSIM."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fleetplan.data.reading.cells.names import without_decimals
from fleetplan.data.reading.table import Table
from fleetplan.data.ssim import records as at
from fleetplan.data.ssim.records import Record

_TYPE = "[A-Z0-9]{3}"
_TYPE_IN_NAME = re.compile(rf"^(?:A(?=3\d\d$)|B(?=7\d\d$))?({_TYPE})$")


@dataclass(frozen=True)
class Equipment:
    fleet: str
    types: tuple[str, ...]  # all are read as this fleet, and the first is written
    configuration: str


def read_equipment(fleets: Table | None) -> list[Equipment]:
    """A fleet's types are its ssim_type, or else the code that its name is: 73H, or 320 for A320 and 738 for B738."""
    if fleets is None:
        return []
    types = fleets["ssim_type"].str.upper().str.replace(r"[,;|\s]+", " ", regex=True)
    wrong = ~types.str.fullmatch(f"({_TYPE}( {_TYPE})*)?")
    fleets.reject("ssim_type", wrong, "{} is not an IATA aircraft type", "Write three characters, such as 320 or 73H.")
    wrong = ~fleets["ssim_configuration"].str.fullmatch("[ -~]{0,20}")
    fleets.reject("ssim_configuration", wrong, "{} does not fit SSIM", "Write up to 20 characters, such as J12Y150.")
    return [
        Equipment(fleet, tuple(given.split() or _TYPE_IN_NAME.findall(fleet.upper())), configuration)
        for fleet, given, configuration in zip(
            without_decimals(fleets, "fleet")["fleet"], types, fleets["ssim_configuration"], strict=True
        )
    ]


def with_fleets_for_types(flights: Table, fleets: Table | None) -> Table:
    """A flights table may give its current_fleet as an IATA type, as SSIM does."""
    if fleets is None:
        return flights
    fleets.without("ssim_configuration", *([] if "current_fleet" in flights else ["ssim_type"]))
    equipment = read_equipment(fleets.on_trial())
    uses = Counter(code for fleet in equipment for code in fleet.types)
    names = {fleet.fleet for fleet in equipment}
    by_type = {
        code: fleet.fleet for fleet in equipment for code in fleet.types if uses[code] == 1 and code not in names
    }
    if not flights["current_fleet"].isin(by_type).any():
        return flights
    flights.note(f"An aircraft type in {flights.header('current_fleet')} stands for the fleet of that type.")
    return flights.having(current_fleet=flights["current_fleet"].replace(by_type))


def fleet_of(record: Record, equipment: Sequence[Equipment]) -> str:
    """The one fleet of the record's type, told apart by configuration if several share it, or else ""."""
    fleets = [fleet for fleet in equipment if record[at.AIRCRAFT_TYPE] in fleet.types]
    if len(fleets) > 1:
        fleets = [fleet for fleet in fleets if fleet.configuration == record[at.CONFIGURATION].strip()]
    return fleets[0].fleet if len(fleets) == 1 else ""


def seats_in(configuration: str) -> int:
    """J12Y150VV1 has 162: LL and PP count containers and pallets, and VV begins the airline's own label."""
    cabins = re.sub(r"(?:LL|PP)\d*", "", configuration.split("VV")[0])
    return sum(map(int, re.findall(r"[0-9]+", cabins)))
