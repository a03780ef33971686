"""The ways in which a table says when its flights operate. 4 January 2027 is a Monday."""

import datetime

import pandas as pd
import pytest

FLIGHTS = "flight_id,origin,destination,departure,arrival"
WEEK = {"horizon": "weekly", "date": "2027-01-04"}
PERIODS = f"""{FLIGHTS},Effective From,Effective To,Days of Op
A,X,Y,0600,0700,01DEC26,05JAN27,1234567
A,X,Y,0630,0730,06JAN27,00XXX00,..3.5..
B,Y,X,0900,1000,,2027-01-04,1......
C,Y,X,1200,1300,2027-03-01,9999-12-31,1234567
"""


def ids(scenario):
    return scenario.flights["flight_id"].tolist()


def test_rows_fly_only_between_their_effective_dates(read):
    assert ids(read({"date": "2027-01-05"}, flights=PERIODS)) == ["A"]
    week = read(WEEK, flights=PERIODS, products="product_id,legs,fare,demand\nP,C,1,1\nQ,B,1,1")
    assert week.flights[["flight_id", "departure"]].to_numpy().tolist() == [
        *(["A_1", "06:00"], ["A_2", "06:00"], ["A_3", "06:30"], ["A_5", "06:30"], ["B", "09:00"])
    ]
    assert week.products["product_id"].tolist() == ["Q"]


def test_differing_periods_need_a_date_unless_they_share_a_week(read, faults):
    (fault,) = faults(flights=PERIODS)
    assert "no date is chosen" in fault.cause
    shared = (
        f"{FLIGHTS},Start Date,End Date\nA,X,Y,6:00,7:00,2027-01-01,2027-03-01\nB,Y,X,8:00,9:00,2027-02-01,2027-04-01"
    )
    scenario = read(flights=shared)
    assert (ids(scenario), "from 2027-02-01 until 2027-03-01" in scenario.warnings[0]) == (["A", "B"], True)
    assert "no flight is in effect on 2027-05-01" in faults({"date": "2027-05-01"}, flights=shared)[0].cause


def test_one_end_of_a_period_settles_the_order_of_the_other(read, faults):
    flights = f"{FLIGHTS},Eff Date,Disc Date\nA,X,Y,6:00,7:00,01/02/2027,{{}}\nB,Y,X,8:00,9:00,03/01/2027,04/05/2027"
    assert ids(read({"date": "2027-01-10"}, flights=flights.format("25/02/2027"))) == ["B"]
    (fault,) = faults({"date": "2027-01-10"}, flights=flights.format("02/03/2027"))
    assert "date_order" in fault.fix


@pytest.mark.parametrize("header", ["From,To", "Start,End"])
def test_vague_names_are_effective_dates_only_if_they_hold_dates(read, header):
    flights = f"Flt,Orig,Dest,STD,STA,{header}\nA,X,Y,6:00,7:00,{{}}\nB,Y,X,8:00,9:00,{{}}"
    assert ids(read({"date": "2027-01-04"}, flights=flights.format("01JAN27,09JAN27", "01FEB27,09FEB27"))) == ["A"]
    assert ids(read({"date": "2027-01-04"}, flights=flights.format("Oslo,Rome", "Rome,Oslo"))) == ["A", "B"]


def test_a_frequency_that_may_be_a_count_draws_a_warning(read):
    assert "not as a count" in read(WEEK, flights=f"{FLIGHTS},Frequency\nA,X,Y,6:00,7:00,7").warnings[0]


def test_a_period_in_one_cell(read):
    flights = f"{FLIGHTS},Period\nA,X,Y,6:00,7:00,01JAN27-05JAN27\nB,Y,X,8:00,9:00,2027-01-10 to 2027-02-01"
    assert ids(read(WEEK, flights=flights)) == ["A_1", "A_2", "B"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Year,Month,Day", "2027,1,{}"),
        ("year,month,day,weekday", "2027,Jan,{},0"),
        ("MONTH,DAY", "1.0,{}.0"),
        ("YR,MON,DAY", "27,1,{}"),
        ("DayOfMonth", "{}"),
        ("Day", "2027-01-0{}"),
    ],
)
def test_the_day_of_the_month_is_no_weekday(read, header, cells):
    rows = "".join(f"\nF{day},X,Y,6:00,7:00,{cells.format(day)}" for day in (1, 4, 5))
    assert ids(read({"date": "2027-01-04"}, flights=f"{FLIGHTS},{header}{rows}")) == ["F4"]


def test_named_days_beside_a_month_are_still_weekdays(read):
    flights = f"{FLIGHTS},month,day\nA,X,Y,6:00,7:00,1,Tue\nB,Y,X,8:00,9:00,1,Fri"
    assert read({"horizon": "weekly"}, flights=flights).flights["day"].tolist() == [2, 5]


def test_a_column_for_each_weekday(read):
    flights = f"{FLIGHTS},Mon,Tue,Wed,Thu,Fri,Sat,Sun\nA,X,Y,6:00,7:00,Y,,,,x,,\nB,Y,X,8:00,9:00,0,0,1,0,0,0,0"
    assert ids(read(WEEK, flights=flights)) == ["A_1", "A_5", "B"]


def test_dated_rows_are_not_multiplied_by_their_days_of_operation(read):
    flights = f"{FLIGHTS},date,days\nA,X,Y,6:00,7:00,2027-01-04,1.3.5..\nA,X,Y,6:00,7:00,2027-01-06,1.3.5.."
    assert ids(read(WEEK, flights=flights)) == ["A_1", "A_3"]


@pytest.mark.parametrize(
    ("leaves", "lands"),
    [
        ("2027-01-14 22:40", "2027-01-15 00:25"),
        ("2027-01-14T22:40:00.000", "2027-01-15T00:25:31"),
        ("14/01/2027 22:40", "15/01/2027 00:25"),
        ("1/14/2027 10:40:00 PM", "1/15/2027 12:25:00 AM"),
        ("14JAN27 2240", "15JAN27 0025"),
        ("46401.944444444", "46402.017361111"),
        ("2027-01-14 22:40", "00:25"),
        ("2027-01-14T22:40Z", "2027-01-15T05:55+05:30"),
    ],
)
def test_a_date_and_time_in_one_cell(read, leaves, lands):
    flights = read({"horizon": "weekly"}, flights=f"{FLIGHTS}\nA,X,Y,{leaves},{lands}").flights
    assert flights.loc[0, ["day", "departure", "block_minutes"]].tolist() == [4, "22:40", 105]


@pytest.mark.parametrize("form", ["xlsx", "parquet", "parquet with a zone"])
def test_stored_timestamps(tmp_path, read, form):
    leaves = pd.to_datetime(["2027-01-14 00:00", "2027-01-15 09:00"])
    leaves = leaves.tz_localize("Asia/Tokyo") if "zone" in form else leaves
    table = pd.DataFrame({"id": ["A", "B"], "from": "X", "to": "Y", "STD": leaves})
    table["STA"] = leaves + datetime.timedelta(minutes=95)
    (table.to_excel if form == "xlsx" else table.to_parquet)(tmp_path / f"flights.{form.split()[0]}", index=False)
    flights = read({"date": "2027-01-14"}, flights=None).flights
    minute = -540 if "zone" in form else 0
    assert flights[["flight_id", "departure_minute", "block_minutes"]].to_numpy().tolist() == [["A", minute, 95]]


@pytest.mark.parametrize("lands", ["2027-01-15 09:00", "2027-01-14 07:00"])
def test_the_date_of_arrival_is_not_ignored(faults, lands):
    (fault,) = faults(flights=f"{FLIGHTS}\nA,X,Y,2027-01-14 08:00,{lands}")
    assert (fault.row, "not within 24 hours" in fault.cause) == (2, True)


def test_a_placeholder_date_is_no_date(read):
    flights = f"{FLIGHTS}\nA,X,Y,1899-12-30 23:00,1899-12-30 01:00"
    assert read({"date": "2027-01-04"}, flights=flights).flights["block_minutes"].tolist() == [120]
