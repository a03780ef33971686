"""Which rows of a flights table are the airline's own passenger flights."""

from collections import Counter

import pandas as pd

from fleetplan.data.reading.cells.distinct import plain
from fleetplan.data.reading.schedule.horizon import Horizon
from fleetplan.data.reading.schedule.operations import chosen_carriers
from fleetplan.data.reading.schedule.service_types import (
    CARGO_TYPES,
    SURFACE_TYPES,
    SURFACE_VEHICLES,
    report_left_out,
    report_locked_cargo,
)
from fleetplan.data.reading.table import Table

_YES = ("y", "yes", "true", "1", "1.0", "x")
_SAME_DEPARTURE = ["origin", "destination", "departure", "arrival", "date", "day", "days", "effective_date"]


def with_plain_carriers(table: Table) -> Table:
    """In capitals and without a full stop, so that no spelling of a code drops out of the chosen carrier."""
    columns = [column for column in table.cells.columns if column.endswith("carrier")]
    spelt = {code: plain(code).upper().rstrip(".") for column in columns for code in table[column].unique()}
    return table.having(**{column: table[column].map(spelt).astype("str") for column in columns})


def of_chosen_carriers(table: Table, marketing: "pd.Series[str]", operating: "pd.Series[str]") -> Table:
    """The rows that the chosen carriers fly, and those flown for them, which `reason` marks unless they are wanted."""
    operating = operating.mask(operating == "", marketing)
    settings = table.settings
    if not operating.ne("").any():
        if settings.carrier:
            cause = "the carrier setting has no effect, since there is no carrier column"
            table.findings.warn(table.file, cause, "Add one, or map it in [columns.flights].")
        return table
    present = {*operating.unique(), *(marketing.unique() if settings.carrier else ())} - {""}
    wanted = chosen_carriers(table.file, present, settings, table.findings)
    if settings.carrier is None:
        return table
    table.reject(
        "carrier", operating == "", "the cell is blank, so it is not known whose flight this is", "Fill it in."
    )
    flown, sold = operating.isin(wanted), marketing.isin(wanted)
    if others := int((~flown & ~sold).sum()):
        table.note(f"Left out the rows of other carriers than {', '.join(sorted(wanted))}: {others:,}.")
    if not settings.wet_leases:
        table = table.having(reason=table["reason"].mask(~flown, "wet-leased"))
    return table.only(flown | sold)


def passenger_flights(table: Table, day_index: "pd.Series[int]", horizon: Horizon) -> Table:
    """Without the rows that repeat another's flight or need no aircraft of the fleets. Cargo legs keep their fleet."""
    service, equipment = table["service_type"].str.upper(), table["current_fleet"]
    is_cargo = (service.isin(list(CARGO_TYPES)) | service.str.contains("CARGO|FREIGHT|MAIL")) & ~service.str.contains(
        "PASS|PAX"
    )
    is_cargo &= (table["locked_fleet"] == "") & (not table.settings.plan_cargo)
    has_fleet = equipment.isin(table.schema.fleets)
    reason = table["reason"].mask(is_cargo & ~has_fleet, "cargo or mail")
    reason = reason.mask(service.isin(list(SURFACE_TYPES)) | (equipment.isin(SURFACE_VEHICLES) & ~has_fleet), "surface")
    reason = reason.mask(_through_flights(table), "multi-stop").mask(_codeshares(table, reason == ""), "codeshare")
    reasons = Counter(reason.loc[day_index.index])
    report_left_out(table.file, reasons, str(horizon), table.findings)
    locked = is_cargo & (reason == "")
    report_locked_cargo(table.file, int(locked.loc[day_index.index].sum()), table.findings)
    return table.having(locked_fleet=table["locked_fleet"].mask(locked, equipment)).only(reason == "")


def _through_flights(table: Table) -> "pd.Series[bool]":
    """Rows with stops whose first leg has a row of its own, as schedule databases list both."""
    stops = table["stops"].str.fullmatch(r"[1-9](?:\.0)?")
    if not stops.any():
        return stops
    start = [table[column] for column in ("carrier", "flight_id", "flight_number", "origin", "departure")]
    repeats = stops & (~stops).groupby(start[:1] + start[2:] if "flight_number" in table else start).transform("any")
    cause = "the flight has stops, but is planned as one leg"
    table.warn("stops", stops & ~repeats, cause, "Give each leg a row of its own.")
    return repeats


def _codeshares(table: Table, is_kept: "pd.Series[bool]") -> "pd.Series[bool]":
    """Rows that sell, under another code, a departure that is in the table already."""
    carrier, operator = table["carrier"], table["operating_carrier"]
    marked = table["codeshare"].str.casefold().isin(_YES)
    shared = (marked | ((operator != "") & (carrier != "") & (operator != carrier))) & is_kept
    if not shared.any():
        return shared
    departures = table.cells.filter(_SAME_DEPARTURE)
    if "operating_carrier" in table:
        departures = departures.assign(operator=operator.mask(operator == "", carrier))
    own_first = shared[is_kept].sort_values(kind="stable").index
    repeats = departures.loc[own_first].duplicated().reindex(shared.index, fill_value=False) & shared
    cause = "the flight is marked as a codeshare, but no other row has its departure, so it is planned"
    table.warn("codeshare", marked & shared & ~repeats, cause, "Delete the row if another airline flies it.")
    return repeats
