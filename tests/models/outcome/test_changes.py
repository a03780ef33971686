import pytest

from fleetplan.models.outcome import evaluate_plan
from tests.models.outcome.cases import BEST, FLEETS, SWAPPED, plan_of, two_spokes


def test_each_changed_flight_shows_its_gain():
    outcome = evaluate_plan(two_spokes(SWAPPED), plan_of(BEST))
    current, gains = outcome.summary["current_plan"], outcome.tables["changes"].set_index("flight_id")["profit_change"]

    assert gains.to_dict() == pytest.approx({"HA": 3000, "AH": 2800, "HB": 1800, "BH": 1000}, abs=0.2)
    assert gains.is_monotonic_decreasing
    assert (current["profit"], current["profit_change"]) == pytest.approx((9000, 8600), abs=0.2)
    assert (current["flights_changed"], current["faults"], outcome.summary["warnings"]) == (4, [], [])


def test_an_unchanged_flight_gains_through_its_connections():
    fleets = [fleet | {"aircraft": 2} for fleet in FLEETS]
    current = evaluate_plan(two_spokes(dict.fromkeys(BEST, "small"), fleets), plan_of(BEST)).summary["current_plan"]

    assert current["gain_on_other_flights"] == pytest.approx(20 * 40, abs=0.2)
    assert current["gain_on_changed_flights"] + current["gain_on_other_flights"] == pytest.approx(
        current["profit_change"]
    )


def test_a_current_plan_that_breaks_rules_is_valued_and_said_to():
    summary = evaluate_plan(two_spokes(BEST | {"HA": "small"}), plan_of(BEST)).summary

    assert summary["status"] == "feasible"
    assert summary["current_plan"]["profit_change"] == pytest.approx(4000 - 1000, abs=0.2)
    assert "The current plan breaks" in summary["warnings"][0]


def test_a_blank_current_fleet_is_no_change():
    summary = evaluate_plan(two_spokes({"AH": "large"}), plan_of(BEST)).summary

    assert (summary["current_plan"]["flights_changed"], summary["current_plan"]["profit_change"]) == (0, 0)
    assert "no current_fleet (3)" in summary["warnings"][0]
    assert evaluate_plan(two_spokes(), plan_of(BEST)).summary["current_plan"] is None


def test_changes_since_the_previous_run():
    previous = plan_of({"AH": "large", "HA": "retired", "HB": "small", "GONE": "small"})
    outcome = evaluate_plan(two_spokes(), plan_of(BEST), previous=previous)

    changes = outcome.tables["changes_since_previous"].set_index("flight_id")[["change", "previous_fleet", "fleet"]]
    assert changes.T.to_dict("list") == {
        "BH": ["added", "", "small"],
        "GONE": ["dropped", "small", ""],
        "HA": ["changed", "retired", "large"],
    }
    assert outcome.summary["since_previous"] == {"flights_changed": 1, "flights_added": 1, "flights_dropped": 1}
