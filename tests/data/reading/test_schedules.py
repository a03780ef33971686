import pytest

from fleetplan.data.reading.scenario import read_scenario

FLIGHTS = "flight_id,origin,destination,departure,arrival"
ZONES = "station,timezone\nJFK,America/New_York\nLHR,Europe/London\nLAX,America/Los_Angeles"
WEEKLY = {"horizon": "weekly"}


@pytest.mark.parametrize(
    ("date", "leaves", "block"), [("2025-01-15", 27, 7), ("2025-03-20", 26, 8), ("2025-03-29", 26, 7)]
)
def test_zones_keep_daylight_saving_at_the_date(read, date, leaves, block):
    flights = read({"date": date}, flights=f"{FLIGHTS}\nF,JFK,LHR,22:00,10:00", stations=ZONES).flights
    assert flights.loc[0, ["departure_minute", "block_minutes"]].tolist() == [leaves * 60, block * 60]


def test_zones_need_a_date_only_where_it_matters(read, faults):
    assert read(flights=f"{FLIGHTS}\nF,JFK,LAX,08:00,11:00", stations=ZONES).flights["block_minutes"][0] == 360
    assert "daylight saving" in faults(flights=f"{FLIGHTS}\nF,JFK,LHR,08:00,20:00", stations=ZONES)[0].cause


@pytest.mark.parametrize(
    ("date", "time", "words"), [("2025-11-02", "01:30", "twice"), ("2025-03-09", "02:30", "skipped")]
)
def test_the_hour_of_a_clock_change_needs_an_offset(read, faults, date, time, words):
    (fault,) = faults({"date": date}, flights=f"{FLIGHTS}\nF,JFK,LAX,{time},05:00", stations=ZONES)
    assert (fault.row, fault.column, words in fault.cause) == (2, "departure", True)
    settled = f"{FLIGHTS},departure_utc_offset\nF,JFK,LAX,{time},05:00,-5"
    assert read({"date": date}, flights=settled, stations=ZONES).flights["departure"][0] == time


def test_days_of_operation(read):
    patterns = ["1.3.5..", "1 3 5  ", "135", "1030500", "1010100", "M-W-F--", "Mon Wed Fri", "X2467", "YNYNYNN"]
    rows = "".join(f"\nF{n},A,B,08:00,09:00,{days}" for n, days in enumerate([*patterns, "Sat-Mon", ".2....."]))
    flights = read(WEEKLY, flights=f"{FLIGHTS},Days of Operation{rows}").flights
    assert flights["day"].tolist() == [1, 3, 5] * len(patterns) + [1, 6, 7, 2]
    assert flights["departure_minute"].tolist()[:3] == [480, 3360, 6240]
    assert flights["flight_id"].tolist()[-2:] == ["F9_7", "F10"]


def test_midnight_at_the_end_of_the_week(read):
    flights = f"{FLIGHTS},day\nF,A,B,24:00,01:00,7"
    assert read(WEEKLY, flights=flights).flights.loc[0, ["day", "departure_minute"]].tolist() == [1, 0]
    assert read(WEEKLY | {"cyclic": False}, flights=flights).flights["departure_minute"][0] == 7 * 1440


def test_a_dated_week_begins_on_its_date(read):
    flights = f"{FLIGHTS},day\nMon,A,B,01:00,02:00,1\nWed,B,A,01:00,02:00,3"
    scenario = read(WEEKLY | {"cyclic": False, "date": "2025-01-01"}, flights=flights)
    assert scenario.flights["departure_minute"].tolist() == [5 * 1440 + 60, 60]


BY_DAYS = {
    "flights": f"{FLIGHTS},days\nIn,A,H,22:00,23:00,1.3...7\nOn,H,B,06:00,07:00,12.....",
    "products": "product_id,legs,fare,demand_mean\nP,In On,100,5\nQ,On,50,\nR,In_3,70,2",
    "bookings": "product_id,date,bookings\nQ,2024-01-01,4",
    "economics": "flight_id,fleet,cost\nOn,S,9",
}


def test_products_follow_their_flights_through_the_week(read):
    scenario = read(WEEKLY, **BY_DAYS)
    legs = {"P_1": "In_1 On_2", "P_7": "In_7 On_1", "Q_1": "On_1", "Q_2": "On_2", "R": "In_3"}
    assert dict(scenario.products[["product_id", "legs"]].to_numpy()) == legs
    assert scenario.bookings["product_id"].tolist() == ["Q_1", "Q_2"]
    assert scenario.economics["flight_id"].tolist() == ["On_1", "On_2"]


def test_one_day_of_a_week(read):
    scenario = read({"date": "2025-01-07"}, **BY_DAYS | {"products": BY_DAYS["products"].replace("In_3", "In")})
    assert scenario.flights["flight_id"].tolist() == ["On"]
    assert scenario.products["product_id"].tolist() == ["Q"]
    assert "left out 2 products" in scenario.warnings[0]


def test_an_id_may_not_fly_twice_in_a_day(faults):
    (fault,) = faults(WEEKLY, flights=f"{FLIGHTS},days\nF,A,B,8:00,9:00,123\nF,A,B,9:00,10:00,34")
    assert (fault.row, fault.column) == (3, "flight_id")


BTS_ROWS = """
{0},AA,1,JFK,LAX,800,0815,1130,390.00,2475.00
{0},AA,2,LAX,JFK,2330,,755,325.00,2475.00
{0},DL,9,ATL,JFK,5,10,205,120.00,760.00
{1},AA,1,JFK,LAX,900,0915,1230,390.00,2475.00
"""
BTS_FORM = (
    "FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,"
    "CRS_DEP_TIME,DEP_TIME,CRS_ARR_TIME,CRS_ELAPSED_TIME,DISTANCE"
)
BTS_ARCHIVE = (
    "FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline,Origin,Dest,"
    "CRSDepTime,DepTime,CRSArrTime,CRSElapsedTime,Distance"
)


@pytest.mark.parametrize(
    "extract",
    [
        BTS_FORM + BTS_ROWS.format("1/2/2024 12:00:00 AM", "1/3/2024 12:00:00 AM"),
        BTS_ARCHIVE + BTS_ROWS.format("2024-01-02", "2024-01-03"),
        BTS_ARCHIVE + BTS_ROWS.format("2024-01-02", "2024-01-03").replace("LAX", "XX1"),
    ],
    ids=["form", "archive", "unknown airport"],
)
def test_bts_extracts(tmp_path, read, faults, extract):
    assert "2024-01-02 to 2024-01-03" in faults(flights=None, ontime=extract)[0].cause
    chosen = {"date": "2024-01-02", "carrier": "aa"}
    flights = read(chosen, flights=None, products="product_id,legs,fare,demand_mean\nP,AA1,1,1\nQ,DL9,1,1").flights
    assert flights["flight_id"].str.replace("XX1", "LAX").tolist() == ["AA1-JFK-LAX", "AA2-LAX-JFK"]
    assert flights[["departure_minute", "block_minutes"]].to_numpy().tolist() == [[780, 390], [1890, 325]]
    assert flights["distance_km"][0] == pytest.approx(3983.1, abs=0.1)
    week = read_scenario(tmp_path / "ontime.csv", WEEKLY)
    assert week.products["product_id"].tolist() == ["P_2", "P_3", "Q_2"]
