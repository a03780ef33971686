"""Tables that are laid out otherwise than the project's own."""

import openpyxl
import pytest
import xlsxwriter

from fleetplan.data.reading import limits
from fleetplan.data.reading.files import sheet_size

FLIGHTS = "flight_id,origin,destination,departure,arrival"
TWO = f"{FLIGHTS}\nF1,AAA,BBB,08:00,09:00\nF2,BBB,AAA,10:00,11:00\n"
PRODUCTS = "product_id,legs,fare,demand_mean"


def ids(scenario):
    return scenario.flights["flight_id"].tolist()


def test_other_names_for_the_columns(read):
    scenario = read(
        flights="Flight code,Dep,Arr,STD,STA,Equip\nF1,X,Y,0610,0720,ATR", fleets="Model,Qty,Capacity,TAT\nATR,4,72,25"
    )
    assert scenario.flights.loc[0, ["origin", "block_minutes", "current_fleet"]].tolist() == ["X", 70, "ATR"]
    assert scenario.fleets.loc[0, ["aircraft", "turn_minutes"]].tolist() == [4, 25]


@pytest.mark.parametrize("header", ["Flight", "Flt No"])
def test_repeated_flight_numbers_get_ids_as_in_ssim(read, header):
    rows = [
        "ZZ 1,X,Y,0600,0700",
        "ZZ 1,Y,Z,0800,0900",
        "ZZ 2,Z,X,1000,1100",
        "ZZ 3,X,Y,1200,1300",
        "ZZ 3,X,Y,1800,1900",
    ]
    flights = "\n".join([f"{header},from,to,STD,STA", *rows])
    scenario = read(flights=flights, products=f"{PRODUCTS}\nP,ZZ1-Y-Z ZZ2,1,1\nQ,ZZ 2,1,1")
    assert ids(scenario) == ["ZZ1-X-Y", "ZZ1-Y-Z", "ZZ2-Z-X", "ZZ3-X-Y-1200", "ZZ3-X-Y-1800"]
    assert scenario.flights["flight_number"].tolist() == ["ZZ1", "ZZ1", "ZZ2", "ZZ3", "ZZ3"]
    assert scenario.products["legs"].tolist() == ["ZZ1-Y-Z ZZ2-Z-X", "ZZ2-Z-X"]


def test_without_an_id_column(read):
    flights = "origin,destination,departure,arrival\nX,New Town,6:00,7:00\nY,X,8:00,9:00\nY,X,8:00,9:10"
    assert ids(read(flights=flights)) == ["X-New_Town-0600", "Y-X-0800", "Y-X-0800-2"]


def test_a_carrier_column(read, faults):
    flights = "Airline,Flight,from,to,STD,STA\nZZ,1,X,Y,0600,0700\nYY,1,Y,X,0800,0900\nYY,2,Y,X,0900,1000"
    both = read(flights=flights)
    assert (ids(both), "YY, ZZ are planned as one" in both.warnings[0]) == (["ZZ1-X-Y", "YY1-Y-X", "YY2-Y-X"], True)
    one = read({"carrier": "zz"}, flights=flights, products=f"{PRODUCTS}\nP,ZZ1,1,1\nQ,YY2,1,1")
    assert (ids(one), one.products["legs"].tolist()) == (["1"], ["1"])
    assert "one of YY, ZZ" in faults({"carrier": "QQ"}, flights=flights, products=None)[0].fix


def test_the_carrier_setting_is_not_ignored_in_silence(read):
    assert "carrier setting has no effect" in read({"carrier": "ZZ"}).warnings[0]


def test_routes_in_one_cell(read, faults):
    forms = ["AAA-BBB", "AAA \u2013 BBB", "AAA/BBB", "AAABBB", "AAA to BBB", "AAA BBB", "AAA->BBB", "AAA\u2192BBB"]
    rows = "".join(f"\nF{n},{route},0600,0700" for n, route in enumerate(forms))
    flights = read(flights=f"id,City pair,STD,STA{rows}").flights
    assert flights[["origin", "destination"]].to_numpy().tolist() == [["AAA", "BBB"]] * len(forms)
    (fault,) = faults(flights="id,route,STD,STA\nF,AAA-BBB-CCC,0600,0700")
    assert (fault.row, fault.column) == (2, "route")


@pytest.mark.parametrize(
    ("header", "forms"),
    [
        ("Duration", ["105", "1:45", "01:45:00", "1h45", "1 h 45 min", "105 min", "1.75 h", "PT1H45M"]),
        ("Block (hours)", ["1.75", "1:45"]),
        ("Block time", ["0145"]),
        ("Block time", ["0.072916667"]),
    ],
)
def test_a_duration_in_place_of_an_arrival(read, header, forms):
    rows = "".join(f"\nF{n},X,Y,23:00,{form}" for n, form in enumerate(forms))
    flights = read(flights=f"id,from,to,STD,{header}{rows}").flights
    assert flights[["arrival", "block_minutes"]].to_numpy().tolist() == [["00:45", 105]] * len(forms)


def test_a_duration_without_a_unit_is_not_guessed(faults):
    (fault,) = faults(flights="id,from,to,STD,Duration\nF1,X,Y,0600,2\nF2,Y,X,0900,1.5")
    assert "hours or minutes" in fault.cause


def test_a_column_that_only_checks_may_hold_anything(read):
    flights = f"{FLIGHTS},Duration,Route,Period,Mon,L\nF1,X,Y,6:00,7:00,short,#REF!,peak,A320,spare"
    assert read(flights=flights).flights["block_minutes"].tolist() == [60]


@pytest.mark.parametrize(
    "notes",
    [
        ",,,,\nCriteria,,,,\nService: all,,,,\nStops,0,,,",
        "\n\nCreated 4 Jan 2027\nAll rights reserved, not for resale",
        "Source: the winter timetable\n",
    ],
)
def test_notes_under_the_table_are_left_out_with_one_warning(read, notes):
    scenario = read(flights=TWO + notes)
    assert (ids(scenario), sum("of notes" in warning for warning in scenario.warnings)) == (["F1", "F2"], 1)


@pytest.mark.parametrize("rest", ["F3,AAA,,,", "\nF3,AAA,BBB,12:00", "\nWinter only,,,,\nF3,AAA,BBB,12:00,13:00"])
def test_an_unfinished_row_is_no_note(faults, rest):
    assert {fault.row for fault in faults(flights=TWO + rest)} <= {4, 5}


@pytest.mark.parametrize(("flight", "leg"), [("{}.0", "{}"), ("{}", "{}.0"), ("{}.0", "{}.0")])
def test_ids_saved_as_decimals(read, flight, leg):
    scenario = read(
        flights=TWO.replace("F1", flight.format(71)).replace("F2", flight.format(72)),
        products=f"{PRODUCTS}\nP,{leg.format(71)} {leg.format(72)},1,1",
        economics=f"flight_id,fleet,cost\n{leg.format(72)},S,5",
    )
    assert (ids(scenario), scenario.products["legs"][0], scenario.economics["flight_id"][0]) == (
        ["71", "72"],
        "71 72",
        "72",
    )
    assert ".0" in scenario.warnings[0]


def test_only_some_ids_may_be_saved_as_decimals(read):
    assert ids(read(flights=TWO.replace("F1", "71.0"))) == ["71", "F2"]
    assert ids(read(flights=TWO.replace("F1", "71.0").replace("F2", "71"))) == ["71.0", "71"]


def test_ids_that_only_look_like_decimals_are_kept(read):
    scenario = read(flights=TWO.replace("F1", "7.0").replace("F2", "7.1"), products=f"{PRODUCTS}\nP,7.0,1,1")
    assert (ids(scenario), scenario.products["legs"][0]) == (["7.0", "7.1"], "7.0")


@pytest.mark.parametrize("inline", [False, True], ids=["shared strings", "inline strings"])
@pytest.mark.parametrize(("name", "header"), [("fleets", "fleet,seats,aircraft,turn"), ("flights", FLIGHTS)])
def test_an_oversized_sheet_is_refused_before_it_is_read(tmp_path, monkeypatch, faults, name, header, inline):
    limit = limits.MOST_ROWS["fleets"]
    with xlsxwriter.Workbook(tmp_path / f"{name}.xlsx", {"constant_memory": inline}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([header.split(","), *[["F", "X", "Y", 600, 700]] * 2 * limit]):
            sheet.write_row(row, 0, cells)
    monkeypatch.setattr(sheet_size, "MOST_FLIGHTS", limit)
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *_, **__: pytest.fail("the sheet was read"))
    (fault,) = faults(**{name: None})
    assert fault.cause == f"too large: {2 * limit} rows, and the limit is {limit}"


def test_rows_that_are_only_formatted_or_on_other_dates_do_not_count(tmp_path, monkeypatch, read):
    monkeypatch.setattr(sheet_size, "MOST_FLIGHTS", 10)
    with xlsxwriter.Workbook(tmp_path / "fleets.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["fleet", "seats", "aircraft", "turn"])
        sheet.write_row(1, 0, ["S", 1, 1, 1])
        sheet.write_column(2, 0, [None] * 500, book.add_format({"bold": True}))
    with xlsxwriter.Workbook(tmp_path / "flights.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*FLIGHTS.split(","), "date"])
        for day in range(100):
            sheet.write_row(day + 1, 0, ["F", "X", "Y", 600, 700, 46400 + day])
    assert ids(read({"date": "2027-01-14"}, flights=None, fleets=None)) == ["F"]


def test_one_cause_is_one_fault(faults):
    assert [fault.cause for fault in faults(products=f"{PRODUCTS}\nP,F1,#REF!,1")] == ["'#REF!' is a spreadsheet error"]
    assert len(faults(products=f"{PRODUCTS}\nP,F1,,1\nQ,F2,,1")) == 1
    (fault,) = faults(products=PRODUCTS, bookings="product_id,date,bookings\nP,1,5\nQ,1,5")
    assert "in products.csv" in fault.fix


def test_every_spelling_of_a_carrier_is_chosen(read):
    rows = "".join(f"\nF{n},X,Y,6:00,7:00,{code}" for n, code in enumerate(["ZZ", "zz", "ZZ.", "\uff3a\uff3a", "YY"]))
    assert ids(read({"carrier": "ZZ"}, flights=f"{FLIGHTS},carrier{rows}")) == ["F0", "F1", "F2", "F3"]


def test_an_aircraft_type_stands_for_its_fleet(read):
    fleets = "fleet,seats,aircraft,turn,ssim_type\nA321,1,1,1,\nWide,1,1,1,77W 773"
    flights = f"{FLIGHTS},Equip\nF1,X,Y,6:00,7:00,321\nF2,Y,X,8:00,9:00,773"
    assert read(flights=flights, fleets=fleets).flights["current_fleet"].tolist() == ["A321", "Wide"]
