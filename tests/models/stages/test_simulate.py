import pytest

from fleetplan.models.errors import InputError
from fleetplan.models.outcome import evaluate_plan, with_simulation
from fleetplan.models.stages.simulate import simulate_plan
from tests.models.outcome.cases import BEST, COST, PRODUCTS, SWAPPED, plan_of, two_spokes

UNCERTAIN = [product | {"demand_std": 20} for product in PRODUCTS]


def simulated(scenario, plan=BEST, leg_plan=None, draws=5):
    return simulate_plan(scenario, plan_of(plan), leg_plan and plan_of(leg_plan), draws=draws, control="fcfs")


def test_certain_local_demand_simulates_to_its_known_profit():
    scenario = two_spokes(SWAPPED, products=PRODUCTS[:4], max_load_factor=0.8, change_penalty=5)
    simulation = simulated(scenario, leg_plan=dict.fromkeys(BEST, "large"))
    profit, current = (80 + 80 + 10 + 40) * 100 - COST - 4 * 5, (40 + 40 + 10 + 40) * 100 - COST

    assert (simulation["profit"], simulation["profit_interval"]) == (profit, [profit, profit])
    assert simulation["profit_change"] == profit - current
    assert simulation["gain_over_leg_plan"] == 2 * 1000 - 2 * 5


def test_all_plans_meet_the_same_passengers():
    simulation = simulated(two_spokes(BEST, products=UNCERTAIN), leg_plan=BEST)
    low, high = simulation["profit_interval"]

    assert low < simulation["profit"] < high
    assert simulation["profit_change_interval"] == simulation["gain_over_leg_plan_interval"] == [0, 0]


def test_with_no_other_plan_there_is_no_gain():
    simulation = simulated(two_spokes())
    assert (simulation["profit_change"], simulation["gain_over_leg_plan_interval"]) == (None, None)


@pytest.mark.parametrize(("plan", "rival", "warnings"), [(SWAPPED, BEST, 2), (BEST, SWAPPED, 0), (BEST, BEST, 0)])
def test_a_clear_loss_is_a_warning(plan, rival, warnings):
    scenario = two_spokes(rival, products=UNCERTAIN)
    summary = with_simulation(
        evaluate_plan(scenario, plan_of(plan)), simulated(scenario, plan, rival, draws=40)
    ).summary
    rivals = [warning.partition(" less than ")[2].partition(" (")[0] for warning in summary["warnings"]]
    assert rivals == ["the leg plan", "the current plan"][:warnings]


def test_a_loss_within_the_interval_is_no_warning():
    simulation = simulated(two_spokes()) | {"gain_over_leg_plan": -50, "gain_over_leg_plan_interval": [-110, 10]}
    assert with_simulation(evaluate_plan(two_spokes(), plan_of(BEST)), simulation).summary["warnings"] == []


@pytest.mark.parametrize(("products", "draws", "cause"), [((), 5, "no bookings"), (PRODUCTS, 1, "at least 2 draws")])
def test_a_simulation_that_cannot_run_is_explained(products, draws, cause):
    with pytest.raises(InputError, match=cause):
        simulated(two_spokes(products=products), draws=draws)
