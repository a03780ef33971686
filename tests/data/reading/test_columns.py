"""Mapping headers in scenario.toml, and the account of what was and was not used."""

import datetime
import tomllib

import openpyxl
import pandas as pd
import pytest

import fleetplan
from fleetplan.data.reading.account import account_lines, unused_lines
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.reading.standalone import read_allocation, read_bookings, read_plan
from fleetplan.models.settings import Settings

FLIGHTS = "flight_id,origin,destination,departure,arrival"
FLEETS = "fleet,seats,aircraft,turn_minutes"
GREEK = "Τύπος;Θέσεις;Πλήθος;Στάση\nATR;72;4;25\n"
MEANINGS = {"Τύπος": "fleet", "Θέσεις": "seats", "Πλήθος": "aircraft", "Στάση": "turn_minutes"}


def block_in(fault):
    return fault.fix[fault.fix.index("\n[columns.") :]


def test_the_message_for_an_unknown_header_prints_a_block_that_works_once_filled_in(read, faults):
    (fault,) = faults(fleets="Στόλος 2027\n\n" + GREEK)
    assert (fault.row, "names are not known" in fault.cause) == (3, True)
    block = block_in(fault)
    assert tomllib.loads(block) == {"columns": {"fleets": dict.fromkeys(MEANINGS, "")}}
    for header, column in MEANINGS.items():
        block = block.replace(f'"{header}" = ""', f'"{header}" = "{column}"')
    assert read(toml=block, fleets=GREEK).fleets.loc[0, list(MEANINGS.values())].tolist() == ["ATR", 72, 4, 25]


def test_a_partly_known_header_is_one_fault_that_keeps_the_mapping_so_far(faults):
    (fault,) = faults(toml='[columns.fleets]\nTyp = "fleet"', fleets='Typ,seets,Anzahl,"Zeit ""T"""\nS,1,1,1')
    expected = {"Typ": "fleet", "seets": "seats", "Anzahl": "", 'Zeit "T"': ""}
    assert tomllib.loads(block_in(fault))["columns"]["fleets"] == expected


def test_values_in_the_first_row_are_no_header(faults):
    assert "has no header row" in faults(fleets="S,100,1,30\nL,200,1,40")[0].cause


@pytest.mark.parametrize(
    "columns",
    [
        {"fleets": MEANINGS},
        {"fleets": {column: header for header, column in MEANINGS.items()}},
        "fleets = {" + ", ".join(f'"{header}" = "{column}"' for header, column in MEANINGS.items()) + "}",
        "[columns.fleets]\n" + "\n".join(f'"{header}" = "{column}"' for header, column in MEANINGS.items()),
    ],
    ids=["header first", "column first", "text of a flag", "printed block in a flag"],
)
def test_a_mapping_may_be_written_either_way_round_or_as_text(read, columns):
    assert read({"columns": columns}, fleets=GREEK).fleets["seats"].tolist() == [72]


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_a_mapping_serves_every_format(tmp_path, read, suffix):
    table = pd.DataFrame([["ATR", 72, 4, 25]], columns=list(MEANINGS))
    (table.to_excel if suffix == "xlsx" else table.to_parquet)(tmp_path / f"fleets.{suffix}", index=False)
    assert read({"columns": {"fleets": MEANINGS}}, fleets=None).fleets["aircraft"].tolist() == [4]


def test_a_mapping_beats_a_known_name_and_can_leave_one_unused(read):
    toml = '[columns.fleets]\nAircraft = "fleet"\nOwned = "aircraft"\n"Cost per hour" = ""'
    scenario = read(toml=toml, fleets="Aircraft,Owned,Seats,Turn,Cost per hour\nATR,4,72,25,n/a")
    assert scenario.fleets.loc[0, ["fleet", "aircraft", "cost_per_block_hour"]].tolist() == ["ATR", 4, 0]
    assert scenario.reading[1]["unused_columns"] == ["Cost per hour"]
    assert "Cost per hour" not in str(scenario.warnings)


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ('[columns.fleets]\nseats = "seets"', "Did you mean seats?"),
        ('[columns.fleet]\nTyp = "fleet"', "TABLE is one of flights, fleets"),
        ('[columns.fleets]\nhorizon = "weekly"', "Move it above"),
        ("[columns.fleets]\ncyclic = false", "Other settings go above"),
        ('[columns.fleets]\nSièges = "seats"', "both names in straight quotes"),
    ],
)
def test_a_faulty_mapping_is_one_fault(faults, toml, words):
    (fault,) = faults(toml=toml)
    assert words in str(fault)


def test_a_mapping_that_does_nothing_is_named(read):
    warnings = read(toml='[columns.fleets]\nKosten = "cost_per_departure"\n[columns.products]\nTarif = "fare"').warnings
    assert "has no column 'Kosten'" in warnings[0]
    assert "[columns.products] has no effect" in warnings[1]


def test_the_account_names_every_column_and_file(read):
    scenario = read(flights="Flight,Sector,STD,Duration,Gate,\nF1,AAA-BBB,0800,1:10,4,x", crews="a,b\n1,2")
    assert account_lines(scenario.reading)[:2] == [
        "flights.csv: read as flights, 1 row",
        "  Columns: 'Flight' as flight_id, 'Sector' as route, 'STD' as departure, 'Duration' as block_minutes",
    ]
    assert "Where there is no arrival, it is the departure plus 'Duration'." in scenario.reading[0]["notes"]
    assert unused_lines(scenario.reading) == [
        "Not used in flights.csv: 'Gate', '(column 6, with no name)'",
        "Not used: crews.csv",
    ]


def test_a_known_column_that_another_displaces_is_listed_as_not_used(read):
    flights = f"{FLIGHTS},STD,km,miles,route,days,day\nF1,AAA,BBB,08:00,09:00,0805,100,62,x,135,1"
    assert set(read(flights=flights).reading[0]["unused_columns"]) == {"STD", "miles", "route", "days"}


def test_the_account_names_every_sheet(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Flights": [FLIGHTS.split(","), ["F1", "A", "B", datetime.time(8), datetime.time(9)]],
        "Fleets": [FLEETS.split(","), ["S", 1, 1, 1]],
        "Pivot": [["x"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    (tmp_path / "products.csv").write_text("product_id,legs,fare,demand_mean\nP,F1,1,1")
    (tmp_path / "letter.txt").write_text("Nothing to do with it")
    assert unused_lines(read_scenario(tmp_path / "plan.xlsx").reading) == [
        "Not used: plan.xlsx, sheet Sheet",
        "Not used: plan.xlsx, sheet Pivot",
        "Not used: products.csv",
    ]


def test_check_shows_the_account_and_counts_agree_with_their_nouns(tmp_path, read, cli):
    read(flights=f"{FLIGHTS},Gate\nF1,A,A,8:00,9:00,4", fleets=f"{FLEETS}\nS,1,1,1")
    status, printed = cli("check", tmp_path)
    assert (status, "  Not used: 'Gate'" in printed) == (0, True)
    assert "1 flight, 1 station, 1 fleet, 1 aircraft, 0 products." in printed


def test_the_python_api_has_the_account(tmp_path, read):
    read(fleets=f"{FLEETS},Livery\nS,1,1,1,blue")
    assert fleetplan.load(tmp_path).reading[1]["unused_columns"] == ["Livery"]


def test_lone_files_are_mapped_and_accounted_for(tmp_path):
    files = {
        "plan": "Vol,Avion,Note\n11.0,S,x",
        "bookings": "Produit,date,Ventes\nP,2027-01-04,3",
        "products": "Leg 1,Leg 2,Tarif,demand\n11,12,80,5",
        "capacities": "Vol,seats\n11,9\n12,9",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    names = {"Vol": "flight_id", "Avion": "fleet", "Produit": "product_id", "Ventes": "bookings", "Tarif": "fare"}
    settings = Settings(columns={table: {h: c for h, c in names.items() if h in text} for table, text in files.items()})
    account = []
    assert read_plan(tmp_path / "plan.csv", settings, [], account).to_numpy().tolist() == [["11", "S", 0]]
    assert read_bookings(tmp_path / "bookings.csv", settings, [], account)["bookings"].tolist() == [3]
    products, _ = read_allocation(tmp_path / "products.csv", tmp_path / "capacities.csv", settings, [], account)
    assert products[["product_id", "legs", "fare"]].to_numpy().tolist() == [["11+12", "11 12", 80]]
    assert (len(account), unused_lines(account)) == (4, ["Not used in plan.csv: 'Note'"])


def test_names_in_another_code_page_are_blamed_on_the_encoding(read, faults):
    mapped = {"columns": {"fleets": MEANINGS}}
    (fault,) = faults(mapped, fleets=GREEK.encode("cp1253"))
    assert "encoding setting" in fault.fix
    assert read(mapped | {"encoding": "cp1253"}, fleets=GREEK.encode("cp1253")).fleets["seats"].tolist() == [72]
    (fault,) = faults(toml='[columns.fleets]\n"{}" = "seats"'.format("Θέσεις").encode("cp1253"))
    assert (fault.row, fault.fix) == (2, "Save it as UTF-8.")


def test_a_lone_file_is_mapped_with_a_flag(tmp_path):
    (tmp_path / "history.csv").write_text("Produit,Jour,Ventes\nP,1,3")
    with pytest.raises(fleetplan.InputError, match=r"(?s)--columns.*\[columns.bookings\]"):
        read_bookings(tmp_path / "history.csv", Settings())
