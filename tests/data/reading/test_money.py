"""Products and costs in the forms that planners keep them."""

import pytest

FLIGHTS = "flight_id,origin,destination,departure,arrival"
LINE = f"{FLIGHTS}\nF1,X,Y,6:00,7:00\nF2,Y,Z,8:00,9:00\nF3,Z,X,10:00,11:00"
FREE = "fleet,seats,aircraft,turn_minutes\nS,100,1,30\nL,200,1,40"
PRODUCT = "product_id,legs,fare,demand\nP,F1,100,5"


@pytest.mark.parametrize(
    ("header", "nonstop", "connecting"),
    [
        ("Leg 1,Leg 2,Leg 3", "F1,0,0", "F1,F2,0"),
        ("flight_1,flight_2", "F1,", "F1,F2"),
        ("First leg,Second leg", "F1,NA", "F1,F2"),
        ("legs,Leg 2", "F1,-", "F1,F2"),
        ("legs,Leg 2", "F1,", "F1 F2,F2"),
        ("Flight,Flight 2", "F1,", "F1,F2"),
        ("Legs,Leg 1,Leg 2", "1,F1,", "2,F1,F2"),
        ("legs", "F1", '"F1, F2"'),
        ("legs", "['F1']", "\"['F1', 'F2']\""),
    ],
)
def test_every_leg_is_read(read, header, nonstop, connecting):
    products = f"product_id,fare,demand,{header}\nP,1,1,{nonstop}\nQ,1,1,{connecting}"
    assert read(flights=LINE, products=products).products["legs"].tolist() == ["F1", "F1 F2"]


def test_no_hint_would_lose_a_leg(faults):
    (fault,) = faults(flights=LINE, products="id,fare,demand,Leg A,Leg B\nP,1,1,F1,F2")
    assert ("Rename" in fault.fix, '= "legs"' in fault.fix, "leg_1, leg_2" in fault.fix) == (False, False, True)


def test_0_is_a_leg_where_a_flight_has_that_id(read):
    scenario = read(flights=LINE.replace("F2", "0"), products="id,fare,demand,leg1,leg2\nP,1,1,F1,0")
    assert scenario.products["legs"].tolist() == ["F1 0"]


@pytest.mark.parametrize(("header", "market"), [("Origin,Destination", "X,Z"), ("OD", "X-Z")])
def test_legs_must_reach_the_stated_destination(faults, header, market):
    (fault,) = faults(flights=LINE, products=f"id,fare,demand,legs,Then,{header}\nP,1,1,F1,F2,{market}")
    assert (fault.row, fault.cause) == (2, "P does not end at its destination Z: its legs 'F1' end at Y")
    assert "not read: 'Then'" in fault.fix


@pytest.mark.parametrize(("market", "words"), [("City,Y", "origin CITY"), ("Y,X", "from the stated destination")])
def test_a_city_or_a_reversed_market_draws_a_warning(read, market, words):
    assert words in read(flights=LINE, products=f"id,fare,demand,legs,from,to\nP,1,1,F1,{market}").warnings[0]


def test_markets_go_on_their_one_nonstop_flight(read, faults):
    markets = "From,To,Demand,Fare\nY,Z,70,110\nX,Y,40,95"
    products = read(flights=LINE, products=markets).products
    assert products[["legs", "demand_mean"]].to_numpy().tolist() == [["F2", 70], ["F1", 40]]
    (fault,) = faults(flights=LINE, products=markets + "\nX,Z,5,150\nZ,Y,5,150")
    assert (fault.row, "markets, not itineraries" in fault.cause) == (4, True)
    assert [fault.column for fault in faults(flights=LINE, products="From,Demand,Fare\nX,1,1")] == ["legs"]


def economics(scenario, column):
    return {
        (flight, fleet): value
        for flight, fleet, value in scenario.economics[["flight_id", "fleet", column]].dropna().to_numpy()
    }


@pytest.mark.parametrize("header", ["S,L", "Cost S,L cost (EUR)", "cost_s,cost_l"])
def test_a_cost_column_for_each_fleet(read, header):
    scenario = read(fleets=FREE, flights=f"{FLIGHTS},{header}\nF1,X,Y,6:00,7:00,300,500\nF2,Y,X,8:00,9:00,310,")
    assert economics(scenario, "cost") == {("F1", "S"): 300, ("F1", "L"): 500, ("F2", "S"): 310}
    assert "no cost for 1 pair" in str(scenario.warnings)


def test_the_economics_table_overrides_the_columns_on_every_day(read):
    flights = f"{FLIGHTS},days,Cost S,Revenue S,L\nF,X,Y,6:00,7:00,13,300,900,no"
    scenario = read({"horizon": "weekly"}, flights=flights, economics="flight_id,fleet,cost\nF_3,S,1")
    assert economics(scenario, "cost") == {("F_1", "S"): 300, ("F_3", "S"): 1}
    assert economics(scenario, "revenue") == {("F_1", "S"): 900, ("F_3", "S"): 900}
    assert economics(scenario, "allowed") == {("F_1", "L"): False, ("F_3", "L"): False}


def test_an_economics_table_with_a_column_for_each_fleet(read):
    scenario = read(toml='[columns.economics]\nL = "revenue L"', economics="flight,S,L\nF1,300,500")
    assert (economics(scenario, "cost"), economics(scenario, "revenue")) == ({("F1", "S"): 300}, {("F1", "L"): 500})


def test_free_flying_draws_a_warning(read):
    assert read(products=PRODUCT).warnings == ()
    (warning,) = read(fleets=FREE, products=PRODUCT).warnings
    assert "flying is free" in warning


def test_a_table_with_only_a_header_is_named(read, faults):
    assert read(products="product_id,legs,fare,demand\n").warnings[0].startswith("products.csv: there are no rows")
    assert faults({"revenue": "network"}, products="product_id,legs,fare,demand\n")[0].file == "products.csv"
