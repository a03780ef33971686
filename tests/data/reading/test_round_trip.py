"""A scenario written in each form that people use reads back equal."""

import datetime
import importlib.util
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fleetplan.data.reading.scenario import read_scenario, scenario_files
from fleetplan.data.reading.standalone import read_allocation, read_bookings, read_plan
from fleetplan.models.errors import InputError
from fleetplan.models.settings import Settings
from tests.support import shared

STATIONS = {"NAN": 720, "NA": -240, "1E5": 330, "Zürich": 60}
MONEY = ("fare", "cost", "cost_per_block_hour")


def random_tables(seed):
    """Tables of plain values, in which times and offsets are minutes."""
    rng = random.Random(seed)
    ids = ["007", "7", "NULL", "1e3", "-X", "TRUE"]
    flights = []
    for flight_id in ids:
        origin, destination = rng.sample(list(STATIONS), 2)
        departure, block = rng.randrange(1440), rng.randrange(1, 1000)
        arrival = (departure + block - STATIONS[origin] + STATIONS[destination]) % 1440
        offsets = STATIONS[origin], STATIONS[destination]
        flights.append((flight_id, origin, destination, departure, arrival, *offsets, rng.choice(["", "320"]), block))

    def money():
        return rng.randrange(10**6) / 100

    def table(columns, rows):
        return pd.DataFrame(rows, columns=columns.split())

    return {
        "flights": table(
            "flight_id origin destination departure arrival departure_utc_offset arrival_utc_offset locked_fleet "
            "block_minutes",
            flights,
        ),
        "fleets": table(
            "fleet seats aircraft turn_minutes cost_per_block_hour max_block_minutes",
            [("320", 180, 2, 40, money(), np.nan), ("E 190", 99, 0, 25, money(), 240)],
        ),
        "products": table(
            "product_id legs fare demand_mean", [(f"0{n}", rng.choice(ids), money(), 1.125 + n) for n in range(5)]
        ),
        "economics": table("flight_id fleet cost allowed", [("007", "320", money(), True), ("7", "E 190", 0.5, False)]),
    }


def written(tables, time, offset, money=float):
    formats = {"departure": time, "arrival": time, "departure_utc_offset": offset, "arrival_utc_offset": offset}
    formats |= dict.fromkeys(MONEY, money)
    return {
        name: table.assign(**{column: table[column].map(form) for column, form in formats.items() if column in table})
        for name, table in tables.items()
    }


def clock(minute):
    return datetime.time(minute // 60, minute % 60)


def hhmm(minutes):
    return (abs(minutes) // 60 * 100 + abs(minutes) % 60) * (-1 if minutes < 0 else 1)


def plain_csv(tables, folder):
    for name, table in written(tables, lambda m: f"{clock(m):%H:%M}", lambda m: f"{hhmm(m):+05d}").items():
        table.to_csv(folder / f"{name}.csv", index=False)


def american_csv(tables, folder):
    for name, table in written(tables, lambda m: f"{clock(m):%I:%M %p}", hhmm, "${:,.2f}".format).items():
        table = table.rename(columns=lambda column: column.replace("_", " ").title() + " ")
        text = table.rename(columns={"Origin ": "From", "Departure ": "STD"}).to_csv(index=False, lineterminator="\r\n")
        (folder / f"{name.title()}.CSV").write_bytes(f"Summer plan\r\n\r\n{text},,,\r\n".encode("utf-8-sig"))


def german_csv(tables, folder):
    def euros(amount):
        return f"{amount:,.2f} €".translate(str.maketrans(",.", ".,"))

    for name, table in written(tables, lambda m: f"{clock(m)}", lambda m: m / 60, euros).items():
        text = table.to_csv(index=False, sep=";", decimal=",")
        (folder / f"{name}.csv").write_bytes(f"sep=;\n{text}".encode("cp1252"))


def unicode_text(tables, folder):
    for name, table in written(tables, lambda m: f"{hhmm(m):04d}", lambda m: f"UTC{m / 60:+g}").items():
        table.iloc[:, ::-1].to_csv(folder / f"{name}.txt", index=False, sep="\t", encoding="utf-16")


def parquet(tables, folder):
    for name, table in written(tables, clock, lambda m: datetime.timedelta(minutes=m)).items():
        table.to_parquet(folder / f"{name}.parquet")


def workbooks(tables, folder):
    for name, table in written(tables, hhmm, hhmm).items():
        table.to_excel(folder / f"{name}.xlsx", index=False, startrow=2, startcol=1)


def one_workbook(tables, folder):
    book = openpyxl.Workbook()
    for name, table in written(tables, clock, lambda m: m / 60).items():
        sheet = book.create_sheet(name.title())
        for row in [table.columns, *table.to_numpy()]:
            sheet.append([None if pd.isna(value) else value for value in row])
    book.save(folder / "plan.xlsx")
    return folder / "plan.xlsx"


@pytest.mark.parametrize("form", [plain_csv, american_csv, german_csv, unicode_text, parquet, workbooks, one_workbook])
def test_each_form_reads_back_equal(tmp_path, form):
    tables = random_tables(seed=form.__name__)
    scenario = read_scenario(form(tables, tmp_path) or tmp_path)
    flights = tables["flights"]
    flights["departure_minute"] = flights["departure"] - flights["departure_utc_offset"]
    tables["flights"] = flights.drop(columns=["departure", "arrival", "departure_utc_offset", "arrival_utc_offset"])
    for name, table in tables.items():
        found = getattr(scenario, name)[table.columns]
        pd.testing.assert_frame_equal(found, table, check_dtype=False, check_exact=True)
    assert scenario_files(tmp_path) == sorted(tmp_path.iterdir())


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "flights": [
            ["flight_id", "origin", "destination", "departure", "arrival"],
            [7, "A", "B", datetime.time(23), datetime.timedelta(hours=25, minutes=10)],
        ],
        "fleets": [
            ["fleet", "family", "seats", "aircraft", "turn_minutes"],
            ["S", "Bus", 1, 1, 1],
            ["L", None, 2, 1, 1],
        ],
        "settings": [["Setting", "Value"], ["Cyclic", False], ["date", datetime.datetime(2025, 3, 1)]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["flights"]["A2"].number_format = "000"
    book["fleets"].merge_cells("B2:B3")
    book.save(tmp_path / "plan.xlsx")
    scenario = read_scenario(tmp_path / "plan.xlsx")
    assert scenario.flights.loc[0, ["flight_id", "block_minutes"]].tolist() == ["007", 130]
    assert scenario.fleets["family"].tolist() == ["Bus", "Bus"]
    assert (scenario.settings.cyclic, scenario.settings.date) == (False, datetime.date(2025, 3, 1))

    book["fleets"]["F1"], book["fleets"]["F2"] = "max_block_minutes", "=4*60"
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match=r"sheet fleets, row 2, column max_block_minutes: '=4\*60' is not a number"):
        read_scenario(tmp_path / "plan.xlsx")


def test_a_named_code_page(read):
    fleets = "fleet,seats,aircraft,turn_minutes\n{},1,1,1".format("Боинг").encode("cp1251")
    assert read({"encoding": "cp1251"}, fleets=fleets).fleets["fleet"].tolist() == ["Боинг"]


def test_planning_rules(read):
    scenario = read(
        fleets="fleet,family,seats,aircraft,turn_minutes,cost_per_aircraft\nS,,1,1,1,\nE 1,E,1,1,1,9\nE 2,E,1,1,1,",
        stations="station,max_fleets,forbidden_fleets,turn_minutes,hub\nAAA,2,S;E 1,45 min,Yes\nBBB,,E,,\nZZZ,,,,",
    )
    assert scenario.stations["forbidden_fleets"].tolist() == [["S", "E 1"], ["E 1", "E 2"]]
    assert scenario.stations.loc[0, ["max_fleets", "turn_minutes"]].tolist() == [2, 45]
    assert scenario.stations["hub"].tolist() == [True, False]
    assert scenario.fleets["family"].tolist() == ["S", "E", "E"]
    assert scenario.fleets["cost_per_aircraft"].fillna(-1).tolist() == [-1, 9, -1]


@pytest.mark.parametrize("name", ["roadef-a", "roadef-b", "course815"])
def test_public_schedules_are_read_as_the_referee_reads_them(name):
    specification = importlib.util.spec_from_file_location("referee", shared("tools/referee.py"))
    referee = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(referee)
    theirs, ours = referee.load(shared(f"scenarios/{name}")), read_scenario(shared(f"scenarios/{name}"))
    assert ours.flights["flight_id"].tolist() == theirs.flights.index.tolist()
    assert (ours.flights["departure_minute"] % 1440).tolist() == theirs.flights["leaves"].tolist()
    assert ours.flights["block_minutes"].tolist() == theirs.flights["block"].tolist()
    assert np.allclose(ours.products[["fare", "demand_mean"]].T, [theirs.fare, theirs.mean], rtol=1e-15)
    assert ours.warnings == ()


def test_a_plan_loses_its_formula_guards(tmp_path):
    (tmp_path / "assignment.csv").write_text("flight_id,fleet,seats\n'=A1,'-S,1\n''=A1,007,1\n'x,NA,1\n")
    assert read_plan(tmp_path / "assignment.csv").to_numpy().tolist() == [
        ["=A1", "-S", 0],
        ["'=A1", "007", 0],
        ["'x", "NA", 0],
    ]


def test_bookings_alone(tmp_path):
    (tmp_path / "history.csv").write_text("Product,Date,Bookings,Limitt\n007,2024-01-31,4,4\n")
    warnings = []
    bookings = read_bookings(tmp_path / "history.csv", Settings(), warnings)
    assert bookings.iloc[0, :3].tolist() == ["007", "2024-01-31", 4]
    assert "looks like limit" in warnings[0]


def test_products_with_capacities(tmp_path):
    (tmp_path / "p.csv").write_text("product_id,legs,fare,demand_mean\nP,A  B,10,2\n")
    (tmp_path / "c.csv").write_text("flight_id,seats\nA,0\nB,2.5\n")
    products, capacities = read_allocation(tmp_path / "p.csv", tmp_path / "c.csv", Settings())
    assert (products["legs"].tolist(), capacities["seats"].tolist()) == (["A B"], [0, 2.5])
    (tmp_path / "c.csv").write_text("flight_id,seats\nA,0\n")
    with pytest.raises(InputError, match="'B' is not in the capacities table"):
        read_allocation(tmp_path / "p.csv", tmp_path / "c.csv", Settings())
