"""What report.html shows, gathered for its templates and scripts."""

from typing import Any

import pandas as pd

from fleetplan.data.outputs.contents import by_purpose
from fleetplan.data.outputs.formatting import counts_aircraft, total_aircraft
from fleetplan.data.outputs.pages import packed, records, render_page
from fleetplan.models.outcome import Outcome
from fleetplan.models.scenario import Scenario
from fleetplan.models.settings import MINUTES_PER_DAY

FLIGHT_COLUMNS = [
    *("flight_id", "flight_number", "origin", "destination", "day", "departure", "arrival", "fleet", "current_fleet"),
    *("seats", "passengers", "spill", "revenue", "cost", "bid_price", "seats_change", "profit_change"),
    *("shift_minutes", "recaptured"),
]
SCRIPT_TABLES = ["changes_since_previous", "progress", "sdm_iterations", "odfam_iterations"]
LARGEST_OF = {"recapture": 10, "unserved_markets": 10}  # rows of tables that come sorted


def render_report(scenario: Scenario, outcome: Outcome, name: str, written: list[str]) -> str:
    summary, tables = outcome.summary, outcome.tables
    return render_page(
        "report.html",
        name=name,
        summary=summary,
        settings=summary["settings"],
        current=summary["current_plan"],
        by_aircraft=counts_aircraft(summary),
        has_money=bool(summary["revenue"] or summary["cost"]),
        aircraft_used=total_aircraft(summary),
        aircraft_owned=total_aircraft(summary, "aircraft_owned"),
        per="a week" if scenario.settings.horizon == "weekly" else "a day",
        tables=set(tables),
        files=by_purpose(written),
        fleets=records(tables["fleet_use"]),
        families=list(tables["fleet_use"]["family"].unique()),
        stations=_station_matrix(tables["station_purity"], tables["station_fleets"]),
        bases=records(tables["base_nights"]) if "base_nights" in tables else [],
        hubs=tables["hubs"].query("hub")["station"].tolist() if "hubs" in tables else [],
        islands=tables["islands"].groupby("station").size().tolist() if "islands" in tables else [],
        data=_script_data(scenario, tables),
    )


def _clock_offset(flights: pd.DataFrame, station: str) -> int:
    """Minutes from the horizon's UTC clock to the local one at `station`, on which a week begins on Monday."""
    departures = flights[flights["origin"] == station]
    flight = (flights if departures.empty else departures).iloc[0]
    hours, minutes = map(int, flight["departure"].split(":"))
    return int((flight["day"] - 1) * MINUTES_PER_DAY + hours * 60 + minutes - flight["departure_minute"])


def _station_matrix(stations: pd.DataFrame, pairs: pd.DataFrame) -> list[dict[str, Any]]:
    """Each station's row, with its fleets' visits gathered by family."""
    rows = {row["station"]: row | {"families": {}} for row in records(stations)}
    for pair in records(pairs[pairs["visits"] > 0]):
        rows[pair["station"]]["families"].setdefault(pair["family"], []).append(pair)
    return list(rows.values())


def _script_data(scenario: Scenario, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    flights = tables["assignment"].set_index("flight_id", drop=False)
    if "changes" in tables:
        flights = flights.join(tables["changes"].set_index("flight_id")[["seats_change", "profit_change"]])
    return {
        "period": scenario.settings.period_minutes,
        "cyclic": scenario.settings.cyclic,
        "clock_offset": _clock_offset(scenario.flights, tables["station_purity"]["station"].iloc[0]),
        "flights": packed(flights.reindex(columns=FLIGHT_COLUMNS), digits=2),
        "lines": _lines_of_flying(tables["rotations"], flights.index),
        **{name: packed(tables[name]) for name in SCRIPT_TABLES if name in tables},
        **{name: packed(tables[name].head(rows)) for name, rows in LARGEST_OF.items() if name in tables},
    }


def _lines_of_flying(rotations: pd.DataFrame, flight_ids: "pd.Index[str]") -> list[dict[str, Any]]:
    """Each aircraft with its legs as [row of the flight, departure minute, arrival minute, end of its check]."""
    lines: dict[str, dict[str, Any]] = {}
    for leg in records(rotations.assign(row=flight_ids.get_indexer(pd.Index(rotations["flight_id"])))):
        line = {"name": leg["aircraft"], "fleet": leg["fleet"], "next": leg["next_aircraft"], "from": leg["origin"]}
        legs = lines.setdefault(leg["aircraft"], line | {"legs": []})["legs"]
        if leg["row"] >= 0:
            legs.append([leg["row"], leg["departure_minute"], leg["arrival_minute"], leg["check_until_minute"]])
    return list(lines.values())
