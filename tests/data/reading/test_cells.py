import pytest

FLIGHTS = "flight_id;origin;destination;departure;arrival;departure_utc_offset;arrival_utc_offset\n"
PRODUCTS = "product_id;legs;fare;demand_mean\n"


def flights(times, offset="0"):
    return FLIGHTS + "".join(f"F{n};A;B;{time};12:01;{offset};{offset}\n" for n, time in enumerate(times))


def products(fares, mean="5"):
    return PRODUCTS + "".join(f"P{n};F1;{fare};{mean}\n" for n, fare in enumerate(fares))


def test_times(read):
    written = {"755": "07:55", "0755": "07:55", "755.0": "07:55", "7:55 AM": "07:55", "07:55:00": "07:55"}
    written |= {"7:55pm": "19:55", "12:05 a.m.": "00:05", "12:30 PM": "12:30", "7 PM": "19:00", "24:00": "00:00"}
    written |= {"2400": "00:00", "5": "00:05", "7h55": "07:55", "7.55": "07:55"}
    assert read(flights=flights(written)).flights["departure"].tolist() == list(written.values())


def test_times_as_fractions_of_a_day(read):
    assert read(flights=flights(["0.329861111", "0.25"])).flights["departure"].tolist() == ["07:55", "06:00"]


def test_what_is_no_time(faults):
    wrong = ["25:00", "07:60", "13:00 PM", "7.5", "07:55:30", "noon", "24:01", "7", "-07:55", "07:55-04:00"]
    assert [(f.row, f.column) for f in faults(flights=flights(wrong))] == [(n + 2, "departure") for n in range(10)]


def test_an_arrival_may_name_its_day(read, faults):
    assert read(flights=FLIGHTS + "F;A;B;23:00;01:10+1;0;0").flights["block_minutes"].tolist() == [130]
    assert "not within 24 hours" in faults(flights=FLIGHTS + "F;A;B;08:00;09:00+1;0;0")[0].cause


def test_offsets(read):
    written = dict.fromkeys(["-04:00", "-400", "-0400", "-4", "-4.0", "UTC-4", "\u22124:00", "'-04:00"], -240)
    written |= dict.fromkeys(["+05:30", "530", "5.5", "5,5"], 330) | {"Z": 0, "-00:30": -30}
    rows = "".join(f"F{n};A;B;12:00;13:00;{offset};{offset}\n" for n, offset in enumerate(written))
    assert (720 - read(flights=FLIGHTS + rows).flights["departure_minute"]).tolist() == list(written.values())


@pytest.mark.parametrize("offset", ["-240", "5.30", "+15:00", "EST"])
def test_what_is_no_offset(faults, offset):
    assert "not a UTC offset" in faults(flights=flights(["08:00"], offset))[0].cause


@pytest.mark.parametrize(
    ("fares", "values"),
    [
        (["$1,234.50", "1,234", "USD 7", "1e3", "+2"], [1234.5, 1234, 7, 1000, 2]),
        (["1.234,5 €", "1.234", "0,125", "1\xa0234,5"], [1234.5, 1234, 0.125, 1234.5]),
        (["1'234.5", "12,34,567", "1.234"], [1234.5, 1234567, 1.234]),
    ],
)
def test_numbers(read, fares, values):
    assert read(products=products(fares)).products["fare"].tolist() == values


def test_what_is_no_fare(faults):
    wrong = ["-5", "(5)", "5-", "nan", "inf", "1e999", "about 5", "1,2,3", "5 5", "#REF!", ""]
    assert {fault.row for fault in faults(products=products(wrong))} == set(range(2, 13))


def test_a_lone_mark_before_three_digits_needs_settling(read, faults):
    (fault,) = faults(products=products(["1.234"]))
    assert (fault.row, fault.column, "ambiguous" in fault.cause, "decimal_mark" in fault.fix) == (2, "fare", True, True)
    assert read(products=products(["1.234"], mean="2,5")).products["fare"][0] == 1234
    assert read(products=products(["1.234"], mean="2.5")).products["fare"][0] == 1.234
    assert read({"decimal_mark": "comma"}, products=products(["1.234"])).products["fare"][0] == 1234


def test_in_a_comma_separated_file_the_point_is_decimal(read):
    scenario = read(products='product_id,legs,fare,demand_mean\nP,F1,"1,234",1.234\n')
    assert scenario.products.loc[0, ["fare", "demand_mean"]].tolist() == [1234, 1.234]
    assert "thousands separator" in scenario.warnings[0]


def test_two_currencies_do_not_mix(faults):
    assert "another currency" in faults(products=products(["$5", "$6", "€7"]))[0].cause


def bookings(dates):
    return "product_id;date;bookings\n" + "".join(f"P0;{date};3\n" for date in dates)


def test_dates(read):
    written = ["2024-02-01", "2024/2/2", "20240203", "4 Feb 2024", "Feb 5, 2024", "06FEB24", "45329", "08.02.2024"]
    scenario = read(products=products([1]), bookings=bookings([*written, "13.02.2024"]))
    assert scenario.bookings["date"].tolist() == [f"2024-02-{day:02d}" for day in (*range(1, 9), 13)]


def test_the_order_of_day_and_month_needs_settling(read, faults):
    tables = {"products": products([1]), "bookings": bookings(["01/02/2024"])}
    assert "date_order" in faults(**tables)[0].fix
    assert read({"date_order": "month-first"}, **tables).bookings["date"][0] == "2024-01-02"
