"""The markets table, and the fare classes over which its demand is spread."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from fleetplan.data.reading.cells.names import reject_repeats, unique_names
from fleetplan.data.reading.cells.numbers import MONEY, numbers
from fleetplan.data.reading.files.loading import load_table
from fleetplan.data.reading.files.sources import Source
from fleetplan.data.reading.findings import Findings, suggestion
from fleetplan.data.reading.schemas import FARE_CLASSES, MARKETS, Schema
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.markets import with_market
from fleetplan.models.errors import InputError
from fleetplan.models.settings import Settings

_ENDS = ["origin", "destination"]
_WITHOUT_PRODUCTS = replace(
    MARKETS,
    required=MARKETS.required | {column: MARKETS.optional[column] for column in ("demand", "fare")},
    optional={"share": MARKETS.optional["share"]},
)


def read_market_tables(
    sources: Mapping[str, Source],
    flights: pd.DataFrame | None,
    settings: Settings,
    findings: Findings,
    has_products: bool,
) -> dict[str, pd.DataFrame]:
    """With products only the shares count, under passenger choice. A table that is not needed cannot stop a run."""
    clean, builds_products = {}, "markets" in sources and not has_products
    if "markets" in sources:
        is_needed = builds_products or settings.revenue == "choice"
        own = findings if is_needed else Findings()
        with own.collecting():
            table = _load(sources["markets"], _WITHOUT_PRODUCTS if builds_products else MARKETS, settings, own)
            clean["markets"] = _markets(table if builds_products else _shares_alone(table), flights)
        if not is_needed and own.faults:
            findings.warnings.append(
                f"{InputError(own.faults[:1])} The table is not used, and only revenue = choice needs it."
            )
            findings.begin_reading(str(sources["markets"]), None)
            clean.pop("markets", None)
        elif not is_needed:
            findings.readings += own.readings
    if "fare_classes" in sources and builds_products:
        with findings.collecting():
            clean["fare_classes"] = _fare_classes(_load(sources["fare_classes"], FARE_CLASSES, settings, findings))
    elif "fare_classes" in sources:
        findings.begin_reading(str(sources["fare_classes"]), None)
        findings.warn(str(sources["fare_classes"]), "the table is not used, since no products are built from markets")
    return clean


def _load(source: Source, schema: Schema, settings: Settings, findings: Findings) -> Table:
    table = load_table(source, schema, settings, findings)
    if table.cells.empty:
        cause = f"there are no rows under the header, so the scenario has no {schema.name}"
        findings.warn(table.file, cause, "Check the export, or delete the table.")
    return table


def _shares_alone(table: Table) -> Table:
    table.note("The scenario has its own products, so only the shares are read. They count under revenue = choice.")
    return table.without("demand", "fare")


def _markets(table: Table, flights: pd.DataFrame | None) -> pd.DataFrame:
    table = with_market(table)
    if "route" in table.headers and not all(end in table.cells for end in _ENDS):
        table = table.having(**{end: table[end] for end in _ENDS})
    for end in _ENDS:
        table.require(end)
    markets = pd.DataFrame({end: table[end] for end in _ENDS})
    reject_repeats(table, markets, "Give each direction of a market one row, with its total demand.")
    is_circuit = (table["origin"] == table["destination"]) & (table["origin"] != "")
    table.reject("destination", is_circuit, "{} is also the origin", "Correct it, or delete the row.")
    if flights is not None:
        _warn_of_unknown_stations(table, pd.concat([flights[end] for end in _ENDS]).unique().tolist())
    share = _shares(table, positive=False)
    table.warn("share", share == 0, "{} is taken as a share too small to show, so nobody is recaptured there", "")
    table.reject("share", share > 1, "{} is more than the whole market", "Give a share such as 0.35, or 35%.")
    demand, fare = numbers(table, "demand"), numbers(table, "fare", unit=MONEY)
    table.reject("fare", (fare == 0) & (demand > 0), "{} would earn nothing", "Give the market's mean fare.")
    return markets.assign(demand=demand, fare=fare, share=share.mask(share == 0))


def _warn_of_unknown_stations(table: Table, served: list[str]) -> None:
    for end in _ENDS:
        stations = table[end]
        table.warn(
            end,
            ~stations.isin(served) & (stations != ""),
            "{} has no flights, so nothing serves this market",
            lambda row, stations=stations: suggestion(stations.loc[row], served),  # type: ignore[misc]
        )


def _shares(table: Table, *, positive: bool) -> "pd.Series[float]":
    return numbers(table, "share", unit="%", positive=positive) / table["share"].str.endswith("%").map(
        {True: 100, False: 1}
    )


def _fare_classes(table: Table) -> pd.DataFrame:
    classes = {
        "fare_class": unique_names(table, "fare_class"),
        "relative_fare": numbers(table, "relative_fare", unit=MONEY, positive=True),
        "share": _shares(table, positive=True),
    }
    table.note("Shares are scaled to add up to 1, and fares to each market's mean fare.")
    return pd.DataFrame(classes)
