"""Synthetic rows under the headers of other systems' exports. 6 July 2027 is a Tuesday."""

import pytest

DAY = {"date": "2027-07-06", "carrier": "ZZ"}
FLEETS = "fleet,seats,aircraft,turn_minutes,cost_per_departure\n320,150,9,30,1\nA320,150,9,30,1"

KAGGLE = """YEAR,MONTH,DAY,DAY_OF_WEEK,AIRLINE,FLIGHT_NUMBER,TAIL_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,\
SCHEDULED_DEPARTURE,DEPARTURE_TIME,SCHEDULED_TIME,ELAPSED_TIME,DISTANCE,SCHEDULED_ARRIVAL,ARRIVAL_TIME,CANCELLED
2027,7,6,2,ZZ,40,N1,JFK,DEN,0700,0712,270,281,1626,0930,0953,0
2027,7,6,2,YY,40,N2,JFK,DEN,0800,,270,,1626,1030,,1
2027,7,2,5,ZZ,41,N1,DEN,JFK,5,9,220,215,1626,545,544,0
"""
NYCFLIGHTS = """"",year,month,day,dep_time,sched_dep_time,arr_time,sched_arr_time,carrier,flight,tailnum,origin,dest,\
air_time,distance,hour,minute,time_hour
1,2027,7,6,NA,700,NA,930,ZZ,40,NA,JFK,DEN,NA,1626,7,0,2027-07-06 07:00:00
2,2027,7,6,801,800,1029,1030,YY,40,N2,JFK,DEN,231,1626,8,0,2027-07-06 08:00:00
3,2027,7,2,801,800,1029,1030,ZZ,41,N1,JFK,DEN,231,1626,8,0,2027-07-02 08:00:00
"""
OAG = """Carrier Code,Flight No,Dep Airport Code,Arr Airport Code,Local Dep Time,Local Arr Time,Local Arr Day,\
Local Days Of Op,Effective From,Effective To,Elapsed Time,No of Stops,Service Type,Specific Aircraft Code,\
GCD (km),Frequency
ZZ,40,JFK,DEN,0700,0930,0,12 4   ,28/06/2027,03/08/2027,04:30,0,J,320,2617,16
ZZ,40,JFK,SEA,0700,1230,0,12 4   ,28/06/2027,03/08/2027,08:30,1,J,320,3890,16
ZZ,41,DEN,JFK,2330,0510,1,1234567,01/09/2027,30/09/2027,03:40,0,J,320,2617,30
ZZ,900,DEN,JFK,0100,0640,0,1234567,01/07/2027,30/09/2027,03:40,0,F,76F,2617,92
"""
CIRIUM = """Schedule report for July

Mkt Al,Op Al,Orig,Dest,Miles,Flight,Stops,Equip,Seats,Dep Time,Arr Time,Block Mins,Arr Flag,Op Days,Ops/Week
ZZ,ZZ,JFK,DEN,"1,626",40,0,320,150,0700,0930,270,0,12.4...,3
YY,ZZ,JFK,DEN,"1,626",7040,0,320,150,0700,0930,270,0,12.4...,3
ZZ,YY,DEN,JFK,"1,626",5001,0,E75,76,1200,1740,220,0,1234567,7
TOTAL,,,,,,,,,,,,,,13

Source: a schedule database, synthetic rows
"""
EUROCONTROL = """ECTRL ID,ADEP,ADEP Latitude,ADES,FILED OFF BLOCK TIME,FILED ARRIVAL TIME,ACTUAL OFF BLOCK TIME,\
AC Type,AC Operator,ICAO Flight Type,STATFOR Market Segment,Actual Distance Flown (nm)
1001,KJFK,40.6,KDEN,06-07-2027 11:00:00,06-07-2027 15:30:41,06-07-2027 11:09:00,A320,ZZ,S,Lowcost,1413
1002,KJFK,40.6,KDEN,06-07-2027 12:00:00,06-07-2027 16:30:02,06-07-2027 12:09:00,B763,ZZ,S,All-Cargo,1420
1003,KDEN,39.9,KJFK,07-07-2027 11:00:00,07-07-2027 14:40:00,07-07-2027 11:09:00,A320,ZZ,S,Lowcost,1415
"""


@pytest.mark.parametrize(
    ("export", "flight_id", "current_fleet"),
    [
        (KAGGLE, "ZZ40-JFK-DEN", ""),
        (NYCFLIGHTS, "ZZ40-JFK-DEN", ""),
        (OAG, "ZZ40-JFK-DEN", "320"),
        (CIRIUM, "ZZ40-JFK-DEN", "320"),
        (EUROCONTROL, "1001", "A320"),
    ],
    ids=["Kaggle", "nycflights13", "OAG", "Cirium", "Eurocontrol"],
)
def test_each_export_gives_the_same_flight(read, export, flight_id, current_fleet):
    flights = read(DAY, flights=None, download=export, fleets=FLEETS).flights
    columns = ["flight_id", "departure_minute", "block_minutes", "current_fleet"]
    assert flights[columns].to_numpy().tolist() == [[flight_id, 660, 270, current_fleet]]
    assert flights["distance_km"][0] == pytest.approx(2617, abs=1)


def test_codeshares_and_partners_flights_are_counted_out(read):
    everyone = read({"date": "2027-07-06"}, flights=CIRIUM)
    assert everyone.flights["flight_number"].tolist() == ["ZZ40", "ZZ5001"]
    assert "left out 1 codeshare leg" in str(everyone.warnings)
    assert "left out 1 wet-leased leg" in str(read(DAY, flights=CIRIUM).warnings)
    assert read(DAY | {"wet_leases": True}, flights=CIRIUM).flights["flight_number"].tolist() == ["ZZ40", "ZZ5001"]


def test_a_cargo_row_keeps_its_fleet(read):
    fleets = FLEETS + "\n76F,1,1,60,1"
    assert read(DAY, flights=OAG, fleets=fleets).flights["locked_fleet"].tolist() == ["", "76F"]
    assert read(DAY | {"plan_cargo": True}, flights=OAG).flights["locked_fleet"].tolist() == ["", ""]


@pytest.mark.parametrize(
    "header",
    [
        "FL_DATE,MKT_UNIQUE_CARRIER,SCH_OP_UNIQUE_CARRIER,SCH_OP_CARRIER_FL_NUM,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM",
        "FlightDate,Marketing_Airline_Network,Originally_Scheduled_Code_Share_Airline,"
        "Flight_Num_Originally_Scheduled_Code_Share_Airline,Operating_Airline ,Flight_Number_Operating_Airline",
    ],
    ids=["form", "archive"],
)
def test_a_bts_row_flown_by_a_substitute_stays_in_its_carriers_schedule(read, header):
    extract = f"""{header},Origin,Dest,CRSDepTime,CRSArrTime
2027-07-06,MM,,,ZZ,40,JFK,DEN,700,930
2027-07-06,MM,ZZ,41.0,YY,8041,DEN,JFK,1100,1640
2027-07-06,MM,,,YY,50,DEN,JFK,1200,1740
"""
    assert read(DAY, flights=extract).flights["flight_id"].tolist() == ["ZZ40-JFK-DEN", "ZZ41-DEN-JFK"]
    assert read(DAY | {"carrier": "YY"}, flights=extract).flights["flight_id"].tolist() == ["YY50-DEN-JFK"]


def test_numbered_airports_take_their_offsets_from_the_durations(read):
    flights = read(DAY, flights=KAGGLE.replace("JFK", "10001").replace("DEN", "10002")).flights
    assert flights["block_minutes"].tolist() == [270]
