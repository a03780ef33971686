"""A column that is added to a table changes the result or is named: it is never ignored in silence."""

import tempfile
from pathlib import Path

import pandas as pd
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fleetplan.data.reading.account import unused_lines
from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.reading.schemas import SCENARIO_TABLES
from fleetplan.models.errors import InputError

TABLES = {
    "flights": "flight_id,origin,destination,departure,arrival\nF1,AAA,BBB,08:00,09:00\nF2,BBB,AAA,10:00,11:00",
    "fleets": "fleet,seats,aircraft,turn_minutes,cost_per_block_hour\nS,100,1,30,1000\nL,200,1,40,2000",
    "products": "product_id,legs,fare,demand_mean\nP,F1,100,50\nQ,F2,100,50",
    "bookings": "product_id,date,bookings\nP,2027-01-04,3\nP,2027-01-05,4",
    "economics": "flight_id,fleet,cost\nF1,S,500\nF2,S,500",
    "stations": "station,max_fleets\nAAA,2\nBBB,2",
}
# Each of these says something that the table did not.
MEANINGFUL = {
    "flights": {
        "Eff Date": ("2027-01-01", "2027-06-01"),
        "Valid until": ("2027-12-31", "2027-01-02"),
        "Period": ("01JAN27-31JAN27", "01FEB27-28FEB27"),
        "Date": ("2027-01-04", "2027-01-05"),
        "Day of month": ("4", "5"),
        "Month": ("1", "7"),
        "Op Days": ("1......", ".2....."),
        "Mon": ("Y", "N"),
        "Equip": ("S", "L"),
        "L": ("700", "800"),
        "Cost L": ("700", "800"),
        "Block Mins": ("60", "180"),
        "Arr Flag": ("0", "1"),
        "Airline": ("XX", "YY"),
        "Service Type": ("J", "F"),
        "Stops": ("0", "1"),
        "Codeshare": ("N", "Y"),
        "STD (UTC)": ("07:00", "08:00"),
        "Route": ("AAA-BBB", "BBB-CCC"),
        "Cancelled": ("0", "1"),
    },
    "fleets": {"Cost per cycle": ("5", "6"), "Range (km)": ("10", "9000"), "IATA type": ("320", "321")},
    "products": {"Leg 2": ("F2", "0"), "Destination": ("AAA", "AAA"), "Market": ("BBB-CCC", "BBB-AAA")},
    "bookings": {"Limit": ("3", "9"), "Closed": ("Y", "N")},
    "economics": {"L": ("700", "800"), "Legal": ("no", "yes")},
    "stations": {"Hub": ("Y", "N"), "UTC offset": ("1", "2")},
}


def read_with(table, header="", values=()):
    texts = dict(TABLES)
    if header:
        texts[table] = "\n".join(map(",".join, zip(TABLES[table].splitlines(), [header, *values], strict=True)))
    with tempfile.TemporaryDirectory() as folder:
        for name, text in texts.items():
            Path(folder, f"{name}.csv").write_text(text, encoding="utf-8")
        return read_scenario(Path(folder), {"date": "2027-01-04"})


PLAIN = read_with("flights")


def is_unchanged(scenario):
    return all(pd.DataFrame.equals(getattr(scenario, name), getattr(PLAIN, name)) for name in TABLES)


@st.composite
def meaningful_columns(draw):
    table = draw(st.sampled_from(list(MEANINGFUL)))
    header = draw(st.sampled_from(list(MEANINGFUL[table])))
    respelt = draw(st.sampled_from([str, str.upper, lambda name: name.replace(" ", "_"), "{} (new)".format]))
    return table, respelt(header), MEANINGFUL[table][header]


def with_every_meaningful_column(test):
    for table, columns in MEANINGFUL.items():
        for header, values in columns.items():
            test = example((table, header, values))(test)
    return test


@settings(max_examples=30, deadline=None, derandomize=True)
@with_every_meaningful_column
@given(meaningful_columns())
def test_a_column_that_changes_the_meaning_changes_the_result_or_is_named(column):
    _, header, _ = column
    try:
        scenario = read_with(*column)
    except InputError:
        return
    is_listed = repr(header) in "".join(unused_lines(scenario.reading))
    assert not is_unchanged(scenario) or is_listed or scenario.warnings != PLAIN.warnings


@st.composite
def any_columns(draw):
    table = draw(st.sampled_from(["flights", "flights", "products", *TABLES]))
    known = [name for column, names in SCENARIO_TABLES[table].columns.items() for name in [column, *names.split()[:1]]]
    header = draw(st.sampled_from(known) | st.text(st.characters(categories=["Ll", "Lu", "Lo"]), min_size=1))
    cells = st.sampled_from(["", "0", "1", "90", "1.5", "F2", "S", "Y", "AAA", "AAA-BBB", "07:30", "2027-01-04"])
    return table, header, (draw(cells), draw(cells))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(any_columns())
def test_any_column_is_refused_or_is_in_the_account_exactly_once(column):
    table, header, _ = column
    try:
        scenario = read_with(*column)
    except InputError:
        return
    (reading,) = (entry for entry in scenario.reading if entry["table"] == table)
    headers = [*TABLES[table].splitlines()[0].split(","), header]
    assert sorted([*reading["columns"], *reading["unused_columns"]]) == sorted(headers)
