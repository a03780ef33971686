import pytest

from fleetplan.data.reading import limits
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.reading.settings import read_settings
from fleetplan.models.errors import InputError

FLIGHTS = "flight_id,origin,destination,departure,arrival"
FLEETS = "fleet,seats,aircraft,turn_minutes"
PRODUCTS = "product_id,legs,fare,demand_mean"
PRODUCT = f"{PRODUCTS}\nP,F1,100,5"


def test_every_problem_is_reported_at_once_with_its_place_and_fix(faults):
    found = faults(
        toml='horizon = "daily"\ntime_limt = 5\ngap = 7',
        flights=f"Winter schedule\n\n{FLIGHTS}\nF1,AAA,BBB,8:61,09:00\n\nF1,BBB,,10:00,10:00\n",
        fleets=f"{FLEETS}\nS,-1,1.5,30",
        products=f"{PRODUCTS}\nP,F1 F9,free,5",
    )
    assert {(fault.file, fault.row, fault.column) for fault in found} == {
        *(("scenario.toml", row, None) for row in (2, 3)),
        ("flights.csv", 4, "departure"),
        *(("flights.csv", 6, column) for column in ("flight_id", "destination", "arrival")),
        *(("fleets.csv", 2, column) for column in ("seats", "aircraft")),
        *(("products.csv", 2, column) for column in ("legs", "fare")),
    }
    assert all(fault.fix for fault in found)
    assert "Did you mean time_limit?" in found[0].fix


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"fleets": None}, "no fleets table"),
        ({"fleets": ""}, "is empty"),
        ({"fleets": FLEETS}, "no fleets"),
        ({"flights": FLIGHTS}, "no flights"),
        ({"fleets": "fleet,seets,aircraft,turn_minutes\nS,1,1,1"}, "Rename 'seets'"),
        ({"fleets": "fleet,seats,aircraft,Turn (hours)\nS,1,1,1"}, "column turn_minutes"),
        ({"fleets": f"{FLEETS},Seats\nS,1,1,1,2"}, "is there twice"),
        ({"fleets": f"{FLEETS}\nS,1,1,1\nS,2,2,2"}, "duplicate of row 2"),
        ({"fleets": f"{FLEETS}\nS,1,1,1\nL,1,200,1,30"}, "row 3: has 5 cells"),
        ({"fleets": f"{FLEETS},family\nS,1,1,1,A\nL,200,1,30"}, "row 3: has 4 cells"),
        ({"fleets": f'{FLEETS},note\nS,1,1,1,"oops\nL,2,1,30,'}, "row 2: a quotation mark"),
        ({"fleets": f"{FLEETS}\nS\0,1,1,1"}, "control character"),
        ({"fleets": (FLEETS + "\n" + "Боинг,1,1,1").encode("cp1251")}, "encoding setting"),
        ({"fleets": b"PK\x03\x04"}, "not text"),
        ({"flights": "origin,destination,departure,arrival\nA,B,8:00,9:00", "products": PRODUCT}, "column flight_id"),
        ({"flights": f"{FLIGHTS},locked_fleet\nF1,A,B,8:00,9:00,s"}, "Did you mean S?"),
        ({"flights": f"{FLIGHTS}\nF1,AAA,B,8:00,9:00\nF2,B,aaa,8:00,9:00"}, "letter case"),
        ({"flights": f"{FLIGHTS}\nF1,AAA,B,8:00,9:00\nF2,B,AAA.,8:00,9:00"}, "or form"),
        ({"flights": f"{FLIGHTS},departure_utc_offset\nF1,A,B,8:00,9:00,-4"}, "has no UTC offset"),
        ({"flights": f"{FLIGHTS},day\nF1,A,B,8:00,9:00,1\nF2,B,A,8:00,9:00,2"}, "horizon = weekly"),
        ({"flights": f"{FLIGHTS},day\nF1,A,B,8:00,9:00,8", "toml": 'horizon = "weekly"'}, "not a day of the week"),
        ({"flights": f"{FLIGHTS}\nF 1,A,B,8:00,9:00", "products": f"{PRODUCTS}\nP,F 1,1,1"}, "has a space"),
        ({"toml": 'horizon = "weekly"', "products": PRODUCT}, "needs the day"),
        ({"toml": "horizon = weekly"}, "scenario.toml, row 1: is not valid TOML"),
        ({"toml": 'encoding = "klingon"'}, "encoding cannot be"),
        ({"toml": 'revenue = "network"'}, "needs products"),
        ({"products": f"{PRODUCTS}\nP,F1 F1,1,1"}, "same flight twice"),
        ({"products": f"{PRODUCTS}\nP,,1,1"}, "column legs: the cell is blank"),
        ({"products": f"{PRODUCTS}\nP,F1,1,"}, "no bookings supply it"),
        ({"products": "product_id,legs,fare\nP,F1,1"}, "column demand_mean"),
        (
            {"products": PRODUCT, "bookings": "product_id,date,bookings,limit\nP,2024-01-01,5,4"},
            "above the row's limit",
        ),
        ({"products": PRODUCT, "bookings": "product_id,date,bookings\nP,2024-01-01,5\nP,1 Jan 2024,5"}, "duplicate"),
        ({"products": PRODUCT, "bookings": "product_id,date,bookings\nQ,2024-01-01,5"}, "not in the products"),
        ({"bookings": "product_id,date,bookings\nQ,2024-01-01,5"}, "no products"),
        ({"economics": "flight_id,fleet,cost\nF1,S,1\nF1,S,2"}, "duplicate of row 2"),
        ({"economics": "flight_id,fleet,cost\nF9,S,1"}, "not in the flights"),
        ({"economics": "flight_id,fleet,allowed\nF1,S,maybe"}, "neither true nor false"),
        ({"stations": "station,forbidden_fleets\nAAA,S X"}, "'X' is not in the fleets"),
        ({"stations": "station,timezone\nAAA,Europe/Pariss\nBBB,UTC"}, "Did you mean Europe/Paris?"),
    ],
)
def test_one_mistake_is_one_fault(faults, tables, words):
    (fault,) = faults(**tables)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, "minimises cost"),
        ({"fleets": f"{FLEETS}\nS,1,1,1"}, "minimises the aircraft"),
        ({"fleets": f"{FLEETS},cost_per_blok_hour\nS,1,1,1,5"}, "looks like cost_per_block_hour"),
        ({"fleets": f"{FLEETS}\nS,1,1,1\nTotal,1,1,1"}, "row 3: is taken for a row of totals"),
        ({"fleets": f"{FLEETS}\nZürich,1,1,1".encode("cp1252")}, "cp1252, which gives 'Zürich'"),
        ({"flights": f"{FLIGHTS},current_fleet\nF1,A,B,8:00,9:00,X"}, "'X' is not in the fleets table"),
        ({"flights": f"{FLIGHTS}\nF1,A,B,9:00,8:00"}, "more than 20 hours"),
        ({"product": PRODUCT}, "looks like products"),
        ({"products": f"{PRODUCTS}\nP,F1,1,1", "economics": "flight_id,fleet,revenue\nF1,S,9"}, "only for leg profit"),
        ({"economics": "flight_id,fleet,revenue\nF1,S,9"}, "no revenue for 3 pairs"),
        ({"stations": "station,timezone\naaa,UTC\nbbb,Asia/Tokyo"}, "Did you mean AAA?"),
        ({"stations": "station,max_fleets\nAAAA,1"}, "Did you mean AAA?"),
        (
            {"flights": f"{FLIGHTS}\nF1,A,B,8:00,9:00\nF2,C,A,8:00,9:00", "products": f"{PRODUCTS}\nP,F1 F2,1,1"},
            "do not connect",
        ),
    ],
)
def test_warnings(read, tables, words):
    assert words in read(**tables).warnings[0]


def test_a_mistake_in_many_rows_is_counted(faults):
    found = faults(products=PRODUCTS + "".join(f"\nP{n},F1,-1,1" for n in range(100)))
    assert len(found) == 21
    assert "80 more rows" in found[-1].cause


def test_two_files_for_one_table(tmp_path, faults):
    (tmp_path / "Fleets.tsv").write_text(f"{FLEETS}\nS,1,1,1")
    assert "Fleets.tsv, fleets.csv" in faults()[0].cause


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "xls"])
def test_a_damaged_file_is_one_fault(tmp_path, faults, suffix):
    (tmp_path / f"products.{suffix}").write_bytes(b"not what its name says")
    assert [fault.file for fault in faults()] == [f"products.{suffix}"]


def test_a_missing_scenario(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_scenario(tmp_path / "absent")


def test_a_table_beyond_its_limit_is_refused(faults):
    rows = limits.MOST_ROWS["fleets"] + 1
    (fault,) = faults(fleets=FLEETS + "\nS,1,1,1" * rows)
    assert f"{rows} rows, and the limit is {rows - 1}" in fault.cause


def test_an_override_beats_the_file(tmp_path):
    (tmp_path / "scenario.toml").write_bytes(b"\xef\xbb\xbfgap = 0.5\r\nseed = 3\r\n")
    settings = read_settings(tmp_path, {"gap": 0.25})
    assert (settings.gap, settings.seed) == (0.25, 3)
