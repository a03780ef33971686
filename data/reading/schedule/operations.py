"""The last step for every form of schedule: from a flight's operations on each day to the clean flights table.

An operation is a row with: name (the flight's id before any day is added), flight_number, origin, destination,
day_index (days from the horizon's first), departure (local minutes from that day's midnight), departure_offset,
arrival (local minutes), block_minutes, distance_km, current_fleet and locked_fleet. Columns that begin
with alias_ hold other names for it, which serve wherever they mean only one flight.
"""

from dataclasses import dataclass

import pandas as pd

from fleetplan.data.reading.cells.clock import clock_text
from fleetplan.data.reading.cells.names import is_among
from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.data.reading.limits import MOST_FLIGHTS, check_size
from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.models.common.formatting import counted, listed
from fleetplan.models.scenario import clean_table
from fleetplan.models.settings import MINUTES_PER_DAY, Settings


@dataclass(frozen=True, eq=False)
class Timetable:
    """The clean flights, and the other names by which products and economics may refer to them."""

    flights: pd.DataFrame
    names: pd.DataFrame  # name, flight (a position in `flights`), suffix (the day that the name leaves out, or "")
    idle: frozenset[str]  # names in the file that do not operate in the horizon
    rows: list[int]  # of each flight in its file

    @property
    def known_names(self) -> list[str]:
        return [*self.names["name"].tolist(), *self.idle]


def chosen_carriers(file: str, present: set[str], settings: Settings, findings: Findings) -> set[str]:
    if settings.carrier is None:
        if len(present) > 1:
            cause = f"the flights of {listed(sorted(present))} are planned as one airline's"
            findings.warn(file, cause, "Set carrier to choose among them.")
        return present
    named = [part.strip(" .") for part in settings.carrier.upper().split(",")]
    wanted = {code for part in named for code in ([part] if part in present else part.split())}
    if absent := wanted - present:
        fix = f"Set carrier to one of {listed(sorted(present), most=30)}."
        raise refusal(file, f"there is no flight of the carrier {listed(sorted(absent))}", fix)
    return wanted


def name_by_route(operations: pd.DataFrame) -> "pd.Series[str]":
    """For files without ids: XX102-RUN-MRU, and the time as well where that is flown twice in a day."""
    name = operations["flight_number"] + "-" + operations["origin"] + "-" + operations["destination"]
    twice = operations["departure"].groupby([name, operations["day_index"]]).transform("nunique") > 1
    clock = clock_text(operations["departure"].astype(int)).str.replace(":", "")
    return name.mask(twice, name + "-" + clock)


def without_repeats(file: str, operations: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    repeated = operations.duplicated(["name", "day_index"])
    if repeated.any():
        cause = f"left out {counted(int(repeated.sum()), 'leg')} listed twice: {listed(operations['name'][repeated])}"
        findings.warn(file, cause, row=int(operations["row"][repeated].iloc[0]))
    return operations[~repeated]


def day_suffixes(operations: pd.DataFrame, horizon: Horizon, *, by_route: bool) -> "pd.Series[str]":
    """_1 (Monday) to _7 in a week: always after a name made from the route, otherwise only where a name repeats."""
    suffix = "_" + ((operations["day_index"] + horizon.first_weekday - 1) % 7 + 1).astype("str")
    return suffix.where((operations["name"].duplicated(keep=False) | by_route) & (horizon.days > 1), "")


def build_timetable(
    file: str, operations: pd.DataFrame, listed_names: set[str], horizon: Horizon, settings: Settings, *, by_route: bool
) -> Timetable:
    check_size(file, len(operations), MOST_FLIGHTS, "flights")
    operations = operations.reset_index(drop=True)
    suffix = day_suffixes(operations, horizon, by_route=by_route)
    ids = operations["name"] + suffix
    if (clash := ids.duplicated() | (ids.isin(operations["name"][suffix != ""]))).any():
        row, cause = operations["row"][clash].iloc[0], f"{ids[clash].iloc[0]} is also the id of another flight's day"
        raise refusal(file, cause, "Rename one of them.", int(row), "flight_id")
    flights = clean_table("flights", operations.assign(flight_id=ids, **_clock_columns(operations, horizon, settings)))
    names = [_names(ids, ""), _names(operations["name"][suffix != ""], suffix)]
    taken = {*ids.tolist(), *operations["name"].tolist()}
    for column in operations.columns[operations.columns.str.startswith("alias_")]:
        alias = operations[column]
        has_one_leg = operations.groupby(column)["name"].transform("nunique") == 1
        names.append(_names(alias[has_one_leg & ~is_among(alias, list(taken))], suffix))
        taken.update(alias.tolist())
    idle = frozenset(listed_names - taken)
    return Timetable(flights, pd.concat(names, ignore_index=True), idle, operations["row"].tolist())


def _names(names: "pd.Series[str]", suffix: "pd.Series[str] | str") -> pd.DataFrame:
    own_suffix = suffix if isinstance(suffix, str) else suffix[names.index]
    return pd.DataFrame({"name": names, "flight": names.index, "suffix": own_suffix}, index=names.index)


def _clock_columns(operations: pd.DataFrame, horizon: Horizon, settings: Settings) -> dict[str, pd.Series]:
    departure = operations["departure"].astype(int)
    day_index = operations["day_index"] + departure // MINUTES_PER_DAY
    day = (day_index + horizon.first_weekday - 1) % horizon.days + 1
    # A week that repeats is counted from Monday, whichever day it was taken from.
    midnight = (day - 1 if settings.cyclic else day_index) * MINUTES_PER_DAY
    return {
        "day": day,
        "departure": clock_text(departure),
        "arrival": clock_text(operations["arrival"].astype(int)),
        "departure_minute": midnight + departure % MINUTES_PER_DAY - operations["departure_offset"],
    }
