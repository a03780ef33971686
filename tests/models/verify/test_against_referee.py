"""The checker and the outside referee agree on plans good and bad."""

import numpy as np
import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.synthetic import generate_airline, write_scenario
from fleetplan.models.routing.rotations import build_rotations
from tests.judging import agreed_verdict, with_settings
from tests.support import shared


def test_the_day_that_roadef_a_planned_is_unbalanced_and_still_valued():
    folder = shared("scenarios/roadef-a")
    scenario = read_scenario(folder)
    plan = scenario.flights[["flight_id"]].assign(fleet=scenario.flights["current_fleet"])
    verdict = agreed_verdict(scenario, folder, plan, "moderate")
    assert any("does not balance" in fault for fault in verdict.faults)
    assert verdict.leg_revenue > verdict.cost > 0


@pytest.mark.parametrize(
    ("name", "purity", "purity_by"),
    [("roadef-a", "maximum", "fleet"), ("roadef-b", "maximum", "family"), ("course815", "moderate", "fleet")],
)
def test_random_plans_on_the_public_schedules(name, purity, purity_by):
    folder = shared(f"scenarios/{name}")
    scenario = read_scenario(folder)
    fleets = np.random.default_rng(0).choice(scenario.fleets["fleet"], len(scenario.flights))
    plan = scenario.flights[["flight_id"]].assign(fleet=fleets)
    verdict = agreed_verdict(scenario, folder, plan, purity, purity_by)
    assert build_rotations(scenario, plan).groupby("fleet")["aircraft"].nunique().to_dict() == verdict.aircraft_used


@pytest.mark.parametrize("shape", ["int7", "us19"])
@pytest.mark.parametrize("cyclic", [True, False])
def test_sound_plans_with_a_few_flights_changed(tmp_path, shape, cyclic):
    airline, rng = generate_airline(shape, size=0.1, booked_products=0), np.random.default_rng(0)
    scenario = with_settings(airline.scenario, cyclic=cyclic)
    write_scenario(scenario, tmp_path)
    plan = airline.known_plan.copy()
    plan.loc[rng.choice(len(plan), 12), "fleet"] = rng.choice(scenario.fleets["fleet"], 12)
    assert agreed_verdict(scenario, tmp_path, plan.sample(frac=1, random_state=0), "maximum", "fleet").faults
