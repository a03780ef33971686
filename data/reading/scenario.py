"""A scenario's files as clean tables, or every fault in them at once."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from fleetplan.data.reading.cells.names import is_among
from fleetplan.data.reading.files.header_faults import how_to_add
from fleetplan.data.reading.files.loading import load_table
from fleetplan.data.reading.files.sources import Source, locate
from fleetplan.data.reading.findings import Findings, quoted, refusal
from fleetplan.data.reading.maintenance import maintenance_warnings
from fleetplan.data.reading.objective import settle_objective
from fleetplan.data.reading.schedule.flights import read_flights
from fleetplan.data.reading.schedule.operations import Timetable
from fleetplan.data.reading.schedule_design import check_cuts, design_warnings
from fleetplan.data.reading.schemas import SCENARIO_TABLES
from fleetplan.data.reading.settings import gather_settings
from fleetplan.data.reading.table import Table
from fleetplan.data.reading.tables.demand import read_demand
from fleetplan.data.reading.tables.economics import read_economics, with_flight_columns
from fleetplan.data.reading.tables.fleets import read_fleets
from fleetplan.data.reading.tables.market_demand import read_market_tables
from fleetplan.data.reading.tables.stations import only_served, read_stations, read_zones
from fleetplan.data.ssim.equipment import read_equipment, with_fleets_for_types
from fleetplan.data.ssim.schedule import read_ssim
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
    tables = _load(sources, ["fleets"], (), settings, findings)
    clean = {"fleets": read_fleets(tables["fleets"])} if "fleets" in tables else {}
    fleets = clean["fleets"] if "fleets" in tables and "fleet" in tables["fleets"] else None
    fleet_names = None if fleets is None else fleets["fleet"].tolist()
    others = [name for name in SCENARIO_TABLES if name not in ("fleets", "markets", "fare_classes")]
    tables |= _load(sources, others, tuple(fleet_names or ()), settings, findings)
    timetable = _timetable(sources.get("flights"), tables, fleet_names, settings, findings)
    if timetable:
        clean["flights"] = timetable.flights
    if stations := tables.get("stations"):
        clean["stations"] = read_stations(stations, fleets)
    economics = read_economics(tables["economics"], timetable, fleet_names) if "economics" in tables else None
    if timetable and "flights" in tables:
        economics = with_flight_columns(economics, tables["flights"], timetable)
    clean |= ({} if economics is None else {"economics": economics}) | read_demand(sources, tables, timetable)
    has_products = "products" in sources and not ("products" in tables and tables["products"].cells.empty)
    clean |= read_market_tables(sources, clean.get("flights"), settings, findings, has_products)
    findings.raise_faults()
    if stations:
        clean["stations"] = only_served(stations, clean["stations"], clean["flights"])
    _warn_of_idle_mappings(settings, findings)
    finished = {name: clean_table(name, clean.get(name)) for name in SCENARIO_TABLES}
    order = [*SCENARIO_TABLES, None]
    reading = tuple(sorted(findings.readings, key=lambda entry: order.index(entry["table"])))
    warnings = tuple(dict.fromkeys(findings.warnings))
    scenario = settle_objective(Scenario(**finished, settings=settings, warnings=warnings, reading=reading))
    check_cuts(scenario)
    return replace(scenario, warnings=(*scenario.warnings, *design_warnings(scenario), *maintenance_warnings(scenario)))


def _load(
    sources: Mapping[str, Source], names: Iterable[str], fleets: tuple[str, ...], settings: Settings, findings: Findings
) -> dict[str, Table]:
    tables = {}
    for name in names:
        if name in sources and not (name == "flights" and sources[name].is_ssim):
            schema = SCENARIO_TABLES[name]
            schema = replace(schema, fleets=fleets) if name in ("flights", "economics") else schema
            with findings.collecting():
                table = tables[name] = load_table(sources[name], schema, settings, findings)
                if table.cells.empty and name not in ("flights", "fleets"):
                    cause = f"there are no rows under the header, so the scenario has no {name}"
                    findings.warn(table.file, cause, "Check the export, or delete the table.")
    return tables


def _warn_of_idle_mappings(settings: Settings, findings: Findings) -> None:
    for name in settings.columns or {}:
        if name in SCENARIO_TABLES and name not in [reading["table"] for reading in findings.readings]:
            findings.warn("settings", f"[columns.{name}] has no effect, since there is no {name} table with a header")


def _timetable(
    source: Source | None, tables: Mapping[str, Table], fleets: list[str] | None, settings: Settings, findings: Findings
) -> Timetable | None:
    zones = read_zones(tables["stations"]) if "stations" in tables else {}
    if "stations" in tables and ((source and source.is_ssim) or settings.time_mode == "utc"):
        tables["stations"].without("timezone")
    with findings.collecting():
        if source and source.is_ssim:
            return read_ssim(source.path, read_equipment(tables.get("fleets")), settings, findings)
        if "flights" not in tables:
            return None
        flights = with_fleets_for_types(tables["flights"], tables.get("fleets"))
        if timetable := read_flights(flights, fleets, zones):
            _require_ids_in_use(tables, timetable)
            return timetable if any(timetable.known_names) else None
    return None


def _require_ids_in_use(tables: Mapping[str, Table], timetable: Timetable) -> None:
    """Ids can be made for flights that have none, but not those that another table already calls them by."""
    flights = tables["flights"]
    if "flight_id" in flights.cells or "flight_number" in flights.cells:
        return
    for name, column in (("products", "legs"), ("products", "leg_1"), ("economics", "flight_id")):
        if name in tables and column in tables[name]:
            used = tables[name][column].str.replace(r" .*", "", regex=True)
            if not is_among(used, timetable.known_names).any():
                cause = f"this column is missing, and {tables[name].file} names flights such as {quoted(used.max())}"
                raise refusal(flights.file, cause, how_to_add(flights, "flight_id"), column="flight_id")
