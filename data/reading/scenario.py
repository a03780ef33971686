"""A scenario's files as clean tables, or every fault in them at once."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from fleetplan.data.reading.cells.names import reject_unknown
from fleetplan.data.reading.files.loading import load_table
from fleetplan.data.reading.files.sources import Source, locate
from fleetplan.data.reading.findings import Findings
from fleetplan.data.reading.objective import settle_objective
from fleetplan.data.reading.schedule.flights import read_flights
from fleetplan.data.reading.schedule.operations import Timetable
from fleetplan.data.reading.schemas import SCENARIO_TABLES
from fleetplan.data.reading.settings import gather_settings
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.bookings import read_booking_rows
from fleetplan.data.reading.tables.economics import read_economics
from fleetplan.data.reading.tables.fleets import read_fleets
from fleetplan.data.reading.tables.itineraries import tie_to_flights
from fleetplan.data.reading.tables.products import read_products, require_demand
from fleetplan.data.reading.tables.stations import only_served, read_stations, read_zones
from fleetplan.data.ssim.equipment import read_equipment
from fleetplan.data.ssim.schedule import read_ssim
from fleetplan.models.errors import InputFault
from fleetplan.models.scenario import Scenario, clean_table
from fleetplan.models.settings import Settings


def scenario_files(path: Path) -> list[Path]:
    """Every file on whose content the scenario depends."""
    return sorted({source.path for source in locate(path, Findings()).values()})


def read_scenario(path: Path, overrides: Mapping[str, object] = {}) -> Scenario:
    """Read a folder, a workbook, or a schedule file with the other tables beside it. Raises `InputError`.

    A table that cannot be read is not held against the tables that refer to it.
    """
    findings = Findings()
    sources = locate(path, findings)
    settings = gather_settings(sources, overrides, findings)
    tables = _load(sources, settings, findings)
    clean = {"fleets": read_fleets(tables["fleets"])} if "fleets" in tables else {}
    fleets = clean["fleets"] if "fleets" in tables and "fleet" in tables["fleets"] else None
    fleet_names = None if fleets is None else fleets["fleet"].tolist()
    timetable = _timetable(sources.get("flights"), tables, fleet_names, settings, findings)
    if timetable:
        clean["flights"] = timetable.flights
    if stations := tables.get("stations"):
        clean["stations"] = read_stations(stations, fleets)
    if economics := tables.get("economics"):
        clean["economics"] = read_economics(economics, timetable, fleet_names)
    clean |= _demand(sources, tables, timetable)
    findings.raise_faults()
    if stations:
        clean["stations"] = only_served(stations, clean["stations"], clean["flights"])
    finished = {name: clean_table(name, clean.get(name)) for name in SCENARIO_TABLES}
    return settle_objective(Scenario(**finished, settings=settings, warnings=tuple(dict.fromkeys(findings.warnings))))


def _load(sources: Mapping[str, Source], settings: Settings, findings: Findings) -> dict[str, Table]:
    tables = {}
    for name, schema in SCENARIO_TABLES.items():
        if name in sources and not (name == "flights" and sources[name].is_ssim):
            with findings.collecting():
                tables[name] = load_table(sources[name], schema, settings, findings)
    return tables


def _timetable(
    source: Source | None, tables: Mapping[str, Table], fleets: list[str] | None, settings: Settings, findings: Findings
) -> Timetable | None:
    zones = read_zones(tables["stations"]) if "stations" in tables else {}
    with findings.collecting():
        if source and source.is_ssim:
            return read_ssim(source.path, read_equipment(tables.get("fleets")), settings, findings)
        if "flights" in tables:
            timetable = read_flights(tables["flights"], fleets, zones)
            return timetable if any(timetable.known_names) else None
    return None


def _demand(
    sources: Mapping[str, Source], tables: Mapping[str, Table], timetable: Timetable | None
) -> dict[str, pd.DataFrame]:
    """The products, and their bookings. A product that is sold on several days has its history for each."""
    history, table = tables.get("bookings"), tables.get("products")
    bookings = read_booking_rows(history) if history else clean_table("bookings")
    if table is None:
        if history and len(bookings) and "products" not in sources:
            fix = "Add a products table with their legs and fares."
            history.findings.faults.append(InputFault(history.file, "there are bookings but no products", fix))
        return {}
    products = read_products(table)
    if history and "product_id" in table.cells:
        reject_unknown(history, "product_id", bookings["product_id"], products["product_id"], "products")
    if history or "bookings" not in sources:
        require_demand(table, bookings["product_id"])
    tied = tie_to_flights(table, products, timetable) if timetable else products
    if tied is not products:
        sold_as = pd.DataFrame(
            {"listed": products["product_id"].loc[tied.index].array, "product_id": tied["product_id"].array}
        )
        bookings = bookings.rename(columns={"product_id": "listed"}).merge(sold_as, on="listed")
    return {"products": tied, "bookings": bookings}
