"""Generated airlines have the promised shape, and a plan that can be flown."""

import functools

import pandas as pd
import pytest

from fleetplan.data.synthetic import generate, generate_airline, write_scenario
from fleetplan.models.errors import InputError
from fleetplan.models.revenue.unconstraining.estimates import apply_estimates, estimate_demand
from fleetplan.models.verify import check_plan
from tests.judging import agreed_verdict, with_settings

SHAPES = ["star7", "int7", "us7", "us19", "demo"]


@functools.cache
def full_size(shape):
    return generate_airline(shape, booked_products=None if shape == "demo" else 100)


def operations(scenario):
    return pd.concat([scenario.flights["origin"], scenario.flights["destination"]]).value_counts()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("seed", "size"), [(1, 0.05), (2, 0.1), (3, 0.15)])
def test_the_known_plan_is_pure_and_needs_every_aircraft(tmp_path, shape, seed, size):
    airline = generate_airline(shape, seed=seed, size=size, booked_products=5)
    scenario = airline.scenario
    verdict = check_plan(with_settings(scenario, purity="maximum", purity_by="family"), airline.known_plan)
    assert verdict.faults == ()
    assert verdict.aircraft_used == scenario.fleets.set_index("fleet")["aircraft"].to_dict()
    write_scenario(scenario, tmp_path)
    assert agreed_verdict(scenario, tmp_path, airline.known_plan, "maximum", "fleet").faults == ()


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("star7", ("weekly", 50, 2000, 40_000, 7, 4)),
        ("int7", ("weekly", 50, 2400, 48_000, 7, 4)),
        ("us7", ("daily", 210, 4182, 172_000, 7, 7)),
        ("us19", ("daily", 210, 4182, 172_000, 19, 7)),
    ],
)
def test_the_thesis_shapes_have_their_sizes_and_start_cold(shape, expected):
    scenario = full_size(shape).scenario
    counts = map(len, (operations(scenario), scenario.flights, scenario.products, scenario.fleets))
    assert (scenario.settings.horizon, *counts, scenario.fleets["family"].nunique()) == expected
    assert set(scenario.flights["current_fleet"]) == {""}


@pytest.mark.parametrize("size", [0.05, 0.07, 0.09])
def test_a_small_airline_still_has_a_choice_of_fleets(size):
    assert len(generate("us19", size=size, booked_products=0).fleets) >= 5


def test_every_flight_of_the_star_touches_its_hub():
    assert operations(full_size("star7").scenario).max() == 2000


def test_int7_has_long_haul_flights_that_are_not_daily():
    flights = full_size("int7").scenario.flights
    days = flights[flights["block_minutes"] > 480].groupby("flight_number")["day"]
    assert days.size().min() < 7 == days.size().max()
    assert days.size().equals(days.nunique())


def test_us7_is_us19_with_a_fleet_for_each_family_and_has_flights_between_spokes():
    merged, airline = full_size("us7"), full_size("us19")
    scenario = airline.scenario
    assert merged.scenario.flights.equals(scenario.flights)
    family = scenario.fleets.set_index("fleet")["family"]
    assert merged.known_plan["fleet"].equals(airline.known_plan["fleet"].map(family))
    is_spoke = operations(scenario) < 100
    assert (scenario.flights["origin"].map(is_spoke) & scenario.flights["destination"].map(is_spoke)).sum() > 100


def test_us19_has_an_airline_s_traffic_and_margin():
    airline = full_size("us19")
    scenario, products = airline.scenario, airline.scenario.products
    legs, demand = products["legs"].str.count(" ") + 1, products["demand_mean"]
    seats = airline.known_plan["fleet"].map(scenario.fleets.set_index("fleet")["seats"])
    verdict = check_plan(with_settings(scenario, purity="maximum", purity_by="fleet"), airline.known_plan)
    assert verdict.faults == ()
    assert demand.sum() > 240_000
    assert 0.5 < demand[legs == 1].sum() / demand.sum() < 0.65
    assert demand[legs > 1].median() < 1
    assert 0.75 < (demand * legs).sum() / seats.sum() < 0.9
    assert 0.15 < 1 - verdict.cost / verdict.leg_revenue < 0.35


def test_connections_meet_in_place_and_time():
    scenario = full_size("int7").scenario
    legs = scenario.products["legs"].str.split().explode()
    flown = scenario.flights.set_index("flight_id").loc[legs].set_index(legs.index)
    onward = flown.groupby(level=0).shift(-1)
    connects = onward["origin"].notna()
    wait = (onward["departure_minute"] - flown["departure_minute"] - flown["block_minutes"]) % (7 * 1440)
    assert (onward["origin"] == flown["destination"])[connects].all()
    assert wait[connects].between(30, 210).all()
    assert connects.sum() > 30_000


def test_the_demo_flies_its_known_plan_and_has_history_for_every_product():
    airline = full_size("demo")
    scenario, bookings = airline.scenario, airline.scenario.bookings
    assert scenario.flights["current_fleet"].tolist() == airline.known_plan["fleet"].tolist()
    assert bookings.groupby("product_id")["date"].nunique().to_dict() == dict.fromkeys(
        scenario.products["product_id"], 52
    )
    assert (bookings["bookings"] <= bookings["limit"]).all()
    assert (bookings["bookings"] == bookings["limit"]).mean() == pytest.approx(0.4, abs=0.04)


def test_forecasts_are_the_estimates_from_bookings_which_recover_the_demand_behind_them():
    scenario, true_demand = (
        full_size("demo").scenario,
        generate("demo", booked_products=0).products["demand_mean"].sum(),
    )
    estimated = apply_estimates(scenario.products, estimate_demand(scenario.bookings, "likelihood", scenario.products))
    pd.testing.assert_frame_equal(scenario.products, estimated, rtol=0, atol=1e-6)
    assert estimated["demand_mean"].sum() == pytest.approx(true_demand, rel=0.02)
    assert scenario.bookings["bookings"].sum() / 52 < 0.92 * true_demand


def test_a_week_is_the_day_seven_times_with_the_same_aircraft(tmp_path):
    day, week = (generate_airline("us7", size=0.05, week=week, booked_products=0) for week in (False, True))
    assert week.scenario.flights["day"].value_counts().tolist() == [len(day.scenario.flights)] * 7
    assert week.scenario.fleets.equals(day.scenario.fleets)
    write_scenario(week.scenario, tmp_path)
    assert agreed_verdict(week.scenario, tmp_path, week.known_plan, "maximum", "fleet").faults == ()


def test_spare_aircraft_change_nothing_else():
    tight, loose = (generate("us19", size=0.1, spare=spare, booked_products=0) for spare in (0, 0.1))
    extra = loose.fleets["aircraft"] - tight.fleets["aircraft"]
    assert extra.sum() == round(0.1 * tight.fleets["aircraft"].sum())
    assert extra.min() >= 0
    assert loose.products.equals(tight.products)


def test_bad_options_are_reported_together():
    with pytest.raises(InputError) as error:
        generate("us8", seed=-1, size=float("nan"), spare=2, booked_products=-1)
    assert [fault.cause.split()[0] for fault in error.value.faults] == [
        "shape",
        "seed",
        "size",
        "spare",
        "booked_products",
    ]
