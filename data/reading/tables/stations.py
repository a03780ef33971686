"""The stations table."""

import re
import zoneinfo

import pandas as pd

from fleetplan.data.reading.cells.names import reject_unknown, truths, unique_names
from fleetplan.data.reading.cells.numbers import MINUTES, whole_numbers
from fleetplan.data.reading.findings import suggestion
from fleetplan.data.reading.schedule.offsets import Zones
from fleetplan.data.reading.table import Table


def read_stations(table: Table, fleets: pd.DataFrame | None) -> pd.DataFrame:
    least, most = (whole_numbers(table, f"{end}_connection_minutes", unit=MINUTES) for end in ("min", "max"))
    table.reject("min_connection_minutes", least > most, "{} is more than max_connection_minutes", "Lower it.")
    return pd.DataFrame(
        {
            "station": unique_names(table, "station"),
            "max_fleets": whole_numbers(table, "max_fleets", positive=True),
            "forbidden_fleets": None if fleets is None else _fleet_lists(table, "forbidden_fleets", fleets),
            "turn_minutes": whole_numbers(table, "turn_minutes", unit=MINUTES),
            "hub": truths(table, "hub").fillna(False),
            "min_connection_minutes": least,
            "max_connection_minutes": most,
            "maintains": None if fleets is None else _fleet_lists(table, "maintains", fleets),
        }
    )


def only_served(table: Table, stations: pd.DataFrame, flights: pd.DataFrame) -> pd.DataFrame:
    """A list of time zones may cover the world, but a rule for a station without flights may be a slip."""
    served = pd.concat([flights["origin"], flights["destination"]]).unique().tolist()
    is_served = stations["station"].isin(served)
    has_rule = stations["hub"] | (
        table["max_fleets"] + table["forbidden_fleets"] + table["turn_minutes"] + table["maintains"] != ""
    )
    table.warn(
        "station",
        ~is_served & (has_rule | (not is_served.any())),
        "{} has no flights, so its row does nothing",
        lambda row: suggestion(table["station"].loc[row], served),
    )
    return stations[is_served]


def _fleet_lists(table: Table, column: str, fleets: pd.DataFrame) -> "pd.Series[list[str]]":
    """A family's name stands for all its fleets, and at a base `all` for every fleet."""
    members = dict.fromkeys(("all", "All", "ALL") * (column == "maintains"), fleets["fleet"].tolist())
    members |= {str(family): own.tolist() for family, own in fleets.groupby("family")["fleet"]}
    members |= {fleet: [fleet] for fleet in fleets["fleet"]}

    def split(cell: str) -> list[str]:
        parts = [cell] if cell in members else [part.strip() for part in re.split(r"[,;|]", cell)]
        return [name for part in parts for name in ([part] if part in members else part.split())]

    names = [split(cell) if cell else [] for cell in table[column]]
    each = pd.Series(names, index=table.cells.index, dtype=object).explode().dropna().astype("str")
    reject_unknown(table, column, each, list(members), "fleets")
    expanded = [list(dict.fromkeys(fleet for name in own for fleet in members.get(name, []))) for own in names]
    return pd.Series(expanded, index=table.cells.index, dtype=object)


def read_zones(table: Table) -> Zones:
    if "timezone" not in table:
        return {}
    available = {name.casefold(): name for name in zoneinfo.available_timezones()}
    given = table["timezone"][table["timezone"] != ""]
    names = given.str.casefold().str.replace(" ", "_")
    table.reject(
        "timezone",
        ~names.isin(available),
        "{} is not an IANA time zone",
        lambda row: suggestion(given.loc[row], available.values()) + "Use a name such as America/New_York.",
    )
    return {
        station: zoneinfo.ZoneInfo(available[name]) if name in available else None
        for station, name in zip(table["station"][given.index], names, strict=True)
    }
